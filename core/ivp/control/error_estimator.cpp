#include "core/ivp/control/error_estimator.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace vinculum {
namespace {

// The ratio of successive Legendre coefficients, at most, in steps that high orders take.
constexpr double decay = 0.2;
// Below this many stages the true ratio is far smaller, so it is measured from the step before.
constexpr int manyStages = 4;
// A component borrows its size from livelier ones only up to this multiple of its own, as far as that stays
// clear of what the iterations and rounding leave of the borrowed size. Constraints pass errors on in full,
// so this is not for those that they act on.
constexpr double mostBorrowed = 1000;
constexpr double marginOverIteration = 30;
constexpr double finestShareOfSize = 1e-13;
// Power has twice the frequencies of the motion, and so some 2^8 times its error; it steers nothing. The
// step's end has about the square of the error, which must stay below the tolerance.
constexpr double integralOfTolerance = 1000;
constexpr double integralOfRoot = 0.1;
// A rejected step tells this much of how large the integral will be.
constexpr double integralOfTrial = 1e-4;
// Noise is known from one sample, and the estimate magnifies it.
constexpr double noiseInEstimate = 10;
// Measuring the noise costs an iteration. It is done for errors that would shorten the next step, if the last
// measurement took a fifth off or the tolerance is tight.
constexpr double errorThatHoldsStep = 0.05;
constexpr double errorThatShortensStep = 0.3;
constexpr double toleranceNearNoise = 1e-9;
constexpr double tellingRelief = 0.8;

}  // namespace

ErrorEstimator::ErrorEstimator(Workspace& workspace, double tolerance)
    : work_(workspace),
      tolerance_(tolerance),
      strictest_(workspace.dae.measuredCount(),
                 std::min(tolerance,
                          std::max(finestShareOfSize, marginOverIteration * workspace.options.tolerance))),
      integralTolerance_(std::max(
          tolerance, std::min(integralOfTolerance * tolerance, integralOfRoot * std::sqrt(tolerance)))),
      ends_(workspace.dae.measuredCount(), Lanes{}),
      errors_(ends_.size()),
      misses_(ends_.size() + 1),
      previousMisses_(misses_) {
  const CompiledDae& dae = workspace.dae;
  for (const SparseEntry& entry : dae.constraintColumns())
    strictest_[entry.row] = strictest_[dae.measuredCount() - dae.size() + entry.row] = tolerance;
}

double ErrorEstimator::allowed(int component) const {
  const double size = 1 / work_.scales.inverses()[component];
  return std::max(strictest_[component] * size,
                  tolerance_ * std::min(size, mostBorrowed * work_.scales.ownSize(component)));
}

double ErrorEstimator::errorOf(std::size_t quantity, double missAtStart, double missAtEnd) {
  misses_[quantity] = missAtStart;
  if (order_ == stages_) return decay * std::max(std::abs(missAtStart), std::abs(missAtEnd));
  return share_ * std::abs(missAtStart - growth_ * previousMisses_[quantity]);
}

double ErrorEstimator::weighIntegralError(Stepper& stepper, const State& from, const State& to) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  Lanes ends{};
  chosenKernels().forLanes(stages_).combine(
      {.first = &stepper.basis().toEnds, .x = &stepper.stageIntegrals()}, &ends, 1);
  const double error = errorOf(errors_.size(), from.integral - ends[0], to.integral - ends[1]);
  const Scales& scales = work_.scales;
  integralSize_ = std::max({integralSize_, std::abs(from.integral), integralOfTrial * std::abs(to.integral)});
  const double size =
      std::max({integralSize_, std::abs(to.integral), std::pow(scales.largestWeightedSpeed(), 2)});
  double allowedError = integralTolerance_ * size + noiseInEstimate * (step_ * work_.rounding.integrand() +
                                                                       epsilon * std::abs(to.monitor));
  if (error > errorThatHoldsStep * allowedError) {
    // Forces work on the noise of the velocities, and that of the reactions on the velocities.
    const std::span<const double> noise = stepper.noise();
    const int n = work_.dae.size();
    const int firstV = work_.dae.measuredCount() - n;
    for (int i = 0; i < n; ++i) {
      const double momentum = std::pow(scales.rootWeight(firstV + i), 2) / scales.inverses()[firstV + i];
      allowedError +=
          noiseInEstimate * noise[firstV + i] * (step_ * work_.rounding.force(i) / epsilon + momentum);
    }
  }
  return allowedError > 0 ? error / allowedError : 0;
}

double ErrorEstimator::estimate(Stepper& stepper, const State& from, const State& to) {
  const StageBasis& basis = stepper.basis();
  const int count = static_cast<int>(errors_.size());
  stages_ = order_ = basis.count;
  step_ = to.t - from.t;
  if (stages_ < manyStages && previousStep_ > 0) {
    ++order_;
    growth_ = std::pow(step_ / previousStep_, stages_);
    share_ = 2 * step_ / ((step_ + previousStep_) * (2 * stages_ + 1));
  }
  chosenKernels().forLanes(stages_).combine({.first = &basis.toEnds, .x = stepper.stages()}, ends_.data(),
                                            count);
  double worst = 0;
  for (int i = 0; i < count; ++i) {
    errors_[i] = errorOf(i, from.x[i] - ends_[i][0], to.x[i] - ends_[i][1]);
    worst = std::max(worst, errors_[i] / allowed(i));
  }
  const double ofIntegral = work_.dae.hasIntegrand() ? weighIntegralError(stepper, from, to) : 0;
  if (worst <= (nearNoise_                        ? errorThatHoldsStep
                : tolerance_ > toleranceNearNoise ? 1
                                                  : errorThatShortensStep))
    return std::max(worst, ofIntegral);

  // No smaller step can get below the noise of rounding.
  const std::span<const double> noise = stepper.noise();
  const double plain = worst;
  worst = 0;
  for (int i = 0; i < count; ++i) {
    const double excused = noiseInEstimate * noise[i];
    worst = std::max(worst, (errors_[i] - excused) / (allowed(i) + excused));
  }
  nearNoise_ = worst < tellingRelief * plain;
  return std::max(worst, ofIntegral);
}

void ErrorEstimator::accept() {
  misses_.swap(previousMisses_);
  previousStep_ = step_;
}

}  // namespace vinculum
