#include "core/ivp/control/error_estimator.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// The ratio of successive Legendre coefficients, at most, in steps that high orders take.
constexpr double decay = 0.2;
// Below this many stages the true ratio is far smaller, so it is measured from the step before.
constexpr int manyStages = 4;

}  // namespace

ErrorEstimator::ErrorEstimator(Workspace& workspace, double tolerance)
    : work_(workspace),
      tolerance_(tolerance),
      ends_(workspace.dae.measuredCount(), Lanes{}),
      errors_(ends_.size()),
      misses_(errors_),
      previousMisses_(errors_) {}

double ErrorEstimator::estimate(Stepper& stepper, const State& from, const State& to) {
  const StageBasis& basis = stepper.basis();
  const int s = basis.count;
  const int count = static_cast<int>(errors_.size());
  step_ = to.t - from.t;
  chosenKernels().forLanes(s).combine({.first = &basis.toEnds, .x = stepper.stages()}, ends_.data(), count);
  const bool differences = s < manyStages && previousStep_ > 0;
  order_ = differences ? s + 1 : s;
  const double growth = differences ? std::pow(step_ / previousStep_, s) : 0;
  const double share = 2 * step_ / ((step_ + previousStep_) * (2 * s + 1));
  const double* inverses = work_.scales.inverses();
  double worst = 0;
  for (int i = 0; i < count; ++i) {
    misses_[i] = from.x[i] - ends_[i][0];
    errors_[i] = differences ? share * std::abs(misses_[i] - growth * previousMisses_[i])
                             : decay * std::max(std::abs(misses_[i]), std::abs(to.x[i] - ends_[i][1]));
    worst = std::max(worst, errors_[i] * inverses[i]);
  }
  worst /= tolerance_;
  if (worst <= (nearNoise_ ? 0.05 : 1) && (worst <= 0.3 || tolerance_ > 1e-9)) return worst;

  // No smaller step can get below the noise of rounding.
  const std::span<const double> noise = stepper.noise();
  const double plain = worst;
  worst = 0;
  for (int i = 0; i < count; ++i)
    worst = std::max(worst, (errors_[i] - 10 * noise[i]) / (tolerance_ / inverses[i] + 10 * noise[i]));
  nearNoise_ = worst < 0.8 * plain;
  return worst;
}

void ErrorEstimator::accept() {
  misses_.swap(previousMisses_);
  previousStep_ = step_;
}

}  // namespace vinculum
