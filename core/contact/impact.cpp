#include "core/contact/impact.h"

#include <algorithm>
#include <cmath>

#include "core/contact/mode_search.h"

namespace vinculum::contact {
namespace {

// Work below this part of its terms is rounding, as in an elastic impact.
constexpr double roundingOfWork = 1e-13;
// The work need not be monotonic in the restitution, so the cut is sought from above in this many steps.
constexpr int cutSteps = 16;
constexpr int cutBisections = 48;

}  // namespace

double workOf(const Problem& problem, const Solution& impact) {
  double work = 0;
  for (std::size_t row = 0; row < impact.forces.size(); ++row)
    work += impact.forces[row] * (problem.free[row] + impact.rates[row]) / 2;
  return work;
}

std::optional<Solution> solveImpact(const Problem& problem, const std::vector<double>& restitutions) {
  Problem bouncing = problem;
  std::vector<Mode> modes(problem.blocks.size(), {Regime::Stuck});
  const auto withFactor = [&](double factor) -> std::optional<Solution> {
    for (std::size_t b = 0; b < modes.size(); ++b) {
      const int row = problem.blocks[b].first;
      bouncing.free[row] = problem.free[row] + factor * restitutions[b] * std::min(problem.free[row], 0.0);
    }
    std::optional<Choice> choice = chooseModes(bouncing, modes);
    if (!choice) return std::nullopt;
    Solution& impact = choice->solution;
    modes = impact.modes;
    double terms = 0;
    for (std::size_t row = 0; row < impact.rates.size(); ++row) {
      impact.rates[row] += problem.free[row] - bouncing.free[row];
      terms += std::abs(impact.forces[row] * problem.free[row]);
    }
    if (factor > 0 && workOf(problem, impact) > roundingOfWork * terms) return std::nullopt;
    return std::move(impact);
  };

  std::optional<Solution> best = withFactor(1);
  if (best || std::ranges::all_of(restitutions, [](double e) { return e == 0; })) return best;
  int step = cutSteps;
  while (!best && step > 0) best = withFactor(static_cast<double>(--step) / cutSteps);
  double low = static_cast<double>(step) / cutSteps;
  for (int i = 1; best && i <= cutBisections; ++i) {
    const double middle = low + std::ldexp(1.0 / cutSteps, -i);
    if (std::optional<Solution> impact = withFactor(middle)) {
      best = std::move(impact);
      low = middle;
    }
  }
  return best;
}

}  // namespace vinculum::contact
