#include "core/bvp/floors.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "core/disjoint_sets.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"

namespace vinculum::bvp {
namespace {

// Of the largest unknown, or of 1 if that is less: rounding errors then stay below the tightest tolerance.
constexpr double smallPart = 1e-3;
// Of the largest unknown, however large: they stay below the usual one.
constexpr double leastPart = 1e-7;
// A whole group this far below its usual size is zero.
constexpr double zeroPart = 1e-13;

}  // namespace

Floors::Floors(const Problem& problem)
    : problem_(problem), usualSizes_(problem.unknownCount(), problem.usualSize) {
  std::unordered_map<std::uint32_t, int> owners;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    for (const Expr variable : jetVariables({&problem.system.unknowns[i], 1})) owners[variable.id()] = i;
  }
  for (const auto& value : problem.conditions.values) owners[value.symbol.id()] = value.component.unknown;

  DisjointSets sets(problem.unknownCount());
  for (const Expr equation : joined({problem.system.residuals, problem.conditions.equations})) {
    int first = -1;
    for (const Expr variable : variablesOf(equation)) {
      const auto owner = owners.find(variable.id());
      if (owner == owners.end()) continue;
      if (first < 0) first = owner->second;
      sets.join(first, owner->second);
    }
  }
  for (int i = 0; i < problem.unknownCount(); ++i) groups_.push_back(sets.find(i));
}

void Floors::takeSizesFrom(const Curve& guess, bool isLinear) {
  if (problem_.usualSize > 0) return;
  Jet jet = problem_.jet();
  for (const double fraction : {0.0, 0.3, 0.6, 1.0}) {
    guess(std::lerp(problem_.start, problem_.end, fraction), jet);
    for (int i = 0; i < jet.unknowns(); ++i)
      usualSizes_[groups_[i]] = std::max(usualSizes_[groups_[i]], std::abs(jet(i, 0)));
  }
  // One linear problem without a guess has no size but its solution's, however small.
  const bool needsSize = !isLinear || std::ranges::max(groups_) > 0;
  for (double& size : usualSizes_) size = size == 0 && needsSize ? 1 : std::min(size, 1.0);
}

void Floors::apply(Jet& sizes, const std::optional<Jet>& lowered) const {
  Vector largestOf(groups_.size());
  for (int i = 0; i < sizes.unknowns(); ++i) {
    if (problem_.system.unknowns[i].order > 0 || !problem_.toleranceOnStateOnly)
      largestOf[groups_[i]] = std::max(largestOf[groups_[i]], sizes(i, 0));
  }
  const double length = problem_.end - problem_.start;
  for (int i = 0; i < sizes.unknowns(); ++i) {
    const double usual = usualSizes_[groups_[i]];
    double largest = largestOf[groups_[i]];
    if (largest < std::max(zeroPart * usual, 1e-100)) largest = usual > 0 ? usual : 1;
    double floor = std::max(smallPart * std::min(largest, 1.0), leastPart * largest);
    for (int l = 0; l <= sizes.depth(); ++l) {
      if (lowered && (*lowered)(i, l) > 0) floor = std::min(floor, (*lowered)(i, l));
      sizes(i, l) = std::max(sizes(i, l), floor);
      floor = std::max(floor, smallPart * sizes(i, l)) / length;
    }
  }
}

std::vector<Component> controlledComponents(const Problem& problem) {
  std::vector<Component> components;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    const int count = std::max(problem.system.unknowns[i].order, problem.toleranceOnStateOnly ? 0 : 1);
    for (int l = 0; l < count; ++l) components.push_back({i, l});
  }
  return components;
}

}  // namespace vinculum::bvp
