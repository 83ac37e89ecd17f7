#include "core/ivp/point/redundancy.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace vinculum {
namespace {

// Pivots show only the square of a dependence, so they raise suspicion and express() settles it.
constexpr double suspiciousPivot = 1e-5;
constexpr double dependentBelow = 1e-6;
// A holonomic constraint holds the positions too, so it gives way to a nonholonomic one only when nearly
// useless.
constexpr double worthOfHolonomic = 1e4;
// An exchange must gain this much volume, or two choices could take turns. A few a constraint then suffice.
constexpr double leastGainOfExchange = 2;
constexpr int exchangesOfConstraint = 8;
// The choice is renewed when it has kept less than this part of its best independence.
constexpr double keptIndependence = 0.5;
// A share of 1e-13 in a self-stress is the rounding of the solve.
constexpr double squareOfNegligibleShare = 1e-26;
// A constraint that is left out has the rounding of all those that it follows from.
constexpr double magnifiedRounding = 1e4;

}  // namespace

std::vector<int> Redundancy::dropped() const {
  std::vector<int> constraints;
  for (int c = 0; c < point_.dae().constraintCount(); ++c) {
    if (!point_.isActive(c) && point_.activeSet().has(c)) constraints.push_back(c);
  }
  return constraints;
}

void Redundancy::express(const int* constraints, int count) {
  const CompiledDae& dae = point_.dae();
  const int n = dae.size();
  Lanes* unknowns = point_.unknowns();
  std::fill_n(unknowns, n + dae.constraintCount(), Lanes{});
  for (int lane = 0; lane < count; ++lane) unknowns[n + constraints[lane]][lane] = -1;
  point_.subtractProduct(dae.constraintColumns(), unknowns, unknowns);
  std::fill_n(unknowns + n, dae.constraintCount(), Lanes{});
  point_.solve();
}

bool Redundancy::improve(int constraint, int lane) {
  const CompiledDae& dae = point_.dae();
  const int n = dae.size();
  const Lanes* unknowns = point_.unknowns();
  const double length = std::sqrt(point_.pivotSize(n + constraint));
  if (length == 0) return false;
  double leftOver = 0;
  for (int i = 0; i < n; ++i)
    leftOver = std::max(leftOver, std::abs(unknowns[i][lane]) * scales_.rootWeight(i));
  if (leftOver <= dependentBelow * length) {
    const auto worth = [&](int c) { return c < dae.holonomicCount() ? worthOfHolonomic : 1; };
    int replaced = -1;
    double gain = leastGainOfExchange;
    for (int c = 0; c < dae.constraintCount(); ++c) {
      const double share = std::abs(unknowns[n + c][lane]) * std::sqrt(point_.pivotSize(n + c)) / length;
      if (share * worth(constraint) / worth(c) <= gain) continue;
      gain = share * worth(constraint) / worth(c);
      replaced = c;
    }
    if (replaced < 0) return false;
    point_.mask()[replaced] = broadcast(0);
  }
  point_.mask()[constraint] = broadcast(1);
  return true;
}

void Redundancy::select() {
  const int n = point_.dae().size();
  const int m = point_.dae().constraintCount();
  point_.resetMask();
  point_.spread();
  point_.factor(suspiciousPivot);
  for (int c = 0; c < m; ++c) {
    if (point_.independence(n + c) <= suspiciousPivot) point_.mask()[c] = broadcast(0);
  }
  // Each exchange at least doubles the volume that the rows span, so this ends; the bound is for NaN.
  std::vector<int> waiting = dropped();
  for (int changes = 0, next = 0, settled = 0;
       settled < static_cast<int>(waiting.size()) && changes < exchangesOfConstraint * m;) {
    const int count = std::min(laneCount, static_cast<int>(waiting.size()) - next);
    express(&waiting[next], count);
    int lane = 0;
    while (lane < count && !improve(waiting[next + lane], lane)) ++lane;
    next += lane;
    settled += lane;
    if (lane < count) {
      ++changes;
      settled = 0;
      waiting = dropped();
      point_.factor();
    }
    if (next >= static_cast<int>(waiting.size())) next = 0;
  }
  droppedCount_ = static_cast<int>(waiting.size());
  independence_ = point_.leastIndependence();
  point_.useLanes(1);
}

void Redundancy::review() {
  if (droppedCount_ == 0) return;
  const double independence = point_.leastIndependence();
  independence_ = std::max(independence_, independence);
  if (independence < keptIndependence * independence_) select();
}

std::vector<Redundancy::SelfStress> Redundancy::selfStresses() {
  const int n = point_.dae().size();
  const std::vector<int> constraints = dropped();
  std::vector<SelfStress> stresses(constraints.size());
  point_.spread();
  point_.factor();
  for (std::size_t first = 0; first < constraints.size(); first += laneCount) {
    const int count = static_cast<int>(std::min<std::size_t>(laneCount, constraints.size() - first));
    express(&constraints[first], count);
    for (int lane = 0; lane < count; ++lane) {
      const int own = constraints[first + lane];
      for (int c = 0; c < point_.dae().constraintCount(); ++c) {
        const double weight = c == own ? 1 : -point_.unknowns()[n + c][lane];
        if (c == own ||
            weight * weight * point_.pivotSize(n + c) > squareOfNegligibleShare * point_.pivotSize(n + own)) {
          stresses[first + lane].emplace_back(c, weight);
        }
      }
    }
  }
  point_.useLanes(1);
  return stresses;
}

std::pair<double, int> Redundancy::worstViolation(double h, const Rounding& rounding) const {
  const CompiledDae& dae = point_.dae();
  std::pair<double, int> worst{0, -1};
  for (int c = 0; c < dae.constraintCount() && droppedCount_ > 0; ++c) {
    if (point_.isActive(c) || !point_.activeSet().has(c)) continue;
    double violation = std::abs(point_.constraints()[c][0]) - magnifiedRounding * rounding.velocity(c);
    if (c < dae.holonomicCount()) {
      violation =
          std::max(violation, (std::abs(point_.g()[c][0]) - magnifiedRounding * rounding.position(c)) / h);
    }
    if (violation <= 0) continue;
    const double relative =
        violation / (std::sqrt(point_.pivotSize(dae.size() + c)) * scales_.largestWeightedSpeed());
    if (relative > worst.first) worst = {relative, c};
  }
  return worst;
}

void reduceToLeastNorm(const std::vector<Redundancy::SelfStress>& selfStresses,
                       std::vector<double>& multipliers) {
  std::vector<Redundancy::SelfStress> basis;  // orthonormal, by Gram and Schmidt
  const auto orthogonalise = [&](std::vector<double>& vector) {
    for (const auto& unit : basis) {
      double along = 0;
      for (const auto& [index, weight] : unit) along += weight * vector[index];
      if (along == 0) continue;
      for (const auto& [index, weight] : unit) vector[index] -= along * weight;
    }
  };
  std::vector<double> stress;
  for (const auto& sparse : selfStresses) {
    stress.assign(multipliers.size(), 0);
    for (const auto& [index, weight] : sparse) stress[index] = weight;
    orthogonalise(stress);
    const double norm = std::sqrt(std::inner_product(stress.begin(), stress.end(), stress.begin(), 0.0));
    basis.emplace_back();
    for (std::size_t i = 0; i < stress.size(); ++i) {
      if (stress[i] != 0) basis.back().emplace_back(static_cast<int>(i), stress[i] / norm);
    }
  }
  orthogonalise(multipliers);
}

}  // namespace vinculum
