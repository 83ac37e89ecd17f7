#include "core/ivp/control/hidden_features.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

// Features are followed down to this part of a step, or to the rounding of its times.
constexpr double finestPartOfStep = 1e-12;
constexpr double finestPartOfTime = 256 * std::numeric_limits<double>::epsilon();
// What is missed adds up from step to step in full, unlike the polynomial's error, so it gets only a part of
// the tolerance. The foretelling magnifies rounding and noise.
constexpr double impulseOfTolerance = 0.01;
constexpr double leastImpulse = 1e-13;
constexpr double foretellingOfNoise = 100;
// A fixed step has errors of its own. It is blamed for what changes a velocity by this part of its size, and
// departs by this part of the other accelerations' range.
constexpr double leastImpulseAtFixedStep = 1e-6;
constexpr double leastDepartureAtFixedStep = 0.1;
// Sines alone make nothing narrow: one that is too fast stays so. They are looked at when the steps have
// grown by this factor, and after so many.
constexpr double growthBetweenLooksAtSines = 1.5;
constexpr int stepsBetweenLooksAtSines = 16;
// Fewer stages than this see much less than eight samples do, and foretell little more than a straight line.
constexpr int stagesThatSeeEnough = 4;
// Kinks within this part of a step are one. A step with more than so many has shown what it is by then.
constexpr double sameKink = 1e-9;
constexpr int mostKinksOfStep = 8;

/// From the values at eight even points of a step to those of their polynomial at other parts of it.
LaneMatrix fromEvenPoints(const Lanes& parts) {
  LaneMatrix matrix;
  for (int j = 0; j < laneCount; ++j) {
    matrix.column[j] = broadcast(1);
    for (int k = 0; k < laneCount; ++k) {
      for (int lane = 0; lane < laneCount && k != j; ++lane)
        matrix.column[j][lane] *= (parts[lane] * (laneCount - 1) - k) / (j - k);
    }
  }
  return matrix;
}

}  // namespace

HiddenFeatures::HiddenFeatures(Workspace& workspace, std::optional<double> tolerance)
    : work_(workspace),
      tolerance_(tolerance),
      point_(workspace.dae, workspace.parameters, workspace.point.activeSet()),
      watch_(workspace.dae.features()),
      hasOnlySines_(
          std::ranges::all_of(workspace.dae.features(),
                              [](const Feature& feature) { return feature.kind == Feature::Kind::Phase; })),
      foretold_(workspace.dae.size()),
      allowed_(foretold_.size()),
      missed_(allowed_),
      ordinary_(allowed_) {
  point_.useLanes(laneCount);
}

const Lanes* HiddenFeatures::sampleArguments(const StepView& attempt, const StageBasis::Weights& weights) {
  for (int lane = 0; lane < laneCount; ++lane)
    point_.t()[lane] = attempt.from.t + weights.theta[lane] * (attempt.to.t - attempt.from.t);
  StageBasis::interpolate(attempt, weights, point_.y(), point_.z());
  if (work_.dae.featuresUseMultipliers()) {
    point_.mask() = work_.point.mask();
    point_.accelerate();
  }
  return point_.run(CompiledDae::Features);
}

void HiddenFeatures::foretell(Stepper& stepper, bool byChord) {
  point_.mask() = work_.point.mask();
  point_.accelerate();
  const std::span<const double> noise = stepper.noise();
  const double share =
      tolerance_ ? std::max(leastImpulse, impulseOfTolerance * *tolerance_) : leastImpulseAtFixedStep;
  for (std::size_t i = 0; i < foretold_.size(); ++i) {
    foretold_[i] = point_.unknowns()[i];
    // A force like v/|v| has no value at rest.
    for (double& value : foretold_[i].lane) value = std::isfinite(value) ? value : 0;
    if (byChord) foretold_[i] = evenly(foretold_[i][0], foretold_[i][laneCount - 1]);
    const auto [least, most] = std::ranges::minmax(foretold_[i].lane);
    ordinary_[i] = tolerance_ ? 0 : leastDepartureAtFixedStep * (most - least);
    const double allowed = share / work_.scales.inverses()[i] + foretellingOfNoise * noise[i];
    allowed_[i] = isFirstSearch_ ? allowed : std::max(allowed, allowed_[i]);
    missed_[i] = 0;
  }
  isFirstSearch_ = false;
}

bool HiddenFeatures::departs(const Lanes& parts, double h) {
  point_.accelerate();
  Lanes* const departures = point_.unknowns();
  const LaneMatrix matrix = fromEvenPoints(parts);
  point_.kernels().combine({.first = &matrix, .x = foretold_.data(), .scale = -1, .addend = departures},
                           departures, static_cast<int>(foretold_.size()));
  const double duration = h * (parts[laneCount - 1] - parts[0]) / laneCount;
  for (std::size_t i = 0; i < foretold_.size(); ++i) {
    for (const double departure : departures[i].lane) {
      if (std::abs(departure) > ordinary_[i]) missed_[i] += duration * std::abs(departure);
    }
    if (missed_[i] > allowed_[i]) return true;
  }
  return false;
}

std::optional<double> HiddenFeatures::findBetweenKinks(const StageBasis& basis, const StepView& attempt) {
  if (work_.dae.switchCount() == 0) return std::nullopt;
  if (!kinks_) kinks_.emplace(work_);
  const double h = attempt.to.t - attempt.from.t;
  std::optional<double> first = kinks_->find(basis, attempt, sameKink, 1 - sameKink);
  for (int count = 0; first && count < mostKinksOfStep; ++count) {
    const std::optional<double> second = kinks_->find(basis, attempt, *first + sameKink, 1 - sameKink);
    if (!second) break;
    Lanes parts = broadcast((*first + *second) / 2);
    parts[1] = 0;
    parts[2] = 1;
    sampleArguments(attempt, basis.weightsAt(parts));
    point_.mask() = work_.point.mask();
    point_.accelerate();
    for (int i = 0; i < work_.dae.size(); ++i) {
      const Lanes& at = point_.unknowns()[i];
      const double range = std::abs(at[2] - at[1]);
      const double departure = std::abs(at[0] - (at[1] + at[2]) / 2) - range;
      if (departure * h * (*second - *first) * work_.scales.inverses()[i] > leastImpulseAtFixedStep)
        return attempt.from.t + *first * h;
    }
    first = second;
  }
  return std::nullopt;
}

std::optional<double> HiddenFeatures::find(Stepper& stepper, const StepView& attempt) {
  const StageBasis& basis = stepper.basis();
  const double h = attempt.to.t - attempt.from.t;
  if (hasOnlySines_ && h < growthBetweenLooksAtSines * clearStep_ && ++skipped_ < stepsBetweenLooksAtSines)
    return std::nullopt;
  skipped_ = 0;
  clearStep_ = h;
  const double finest = std::max(finestPartOfStep, finestPartOfTime * std::abs(attempt.to.t) / h);
  const bool hasFewStages = tolerance_ && basis.count < stagesThatSeeEnough;
  watch_.begin(0, 1, finest, hasFewStages ? basis.count : laneCount);
  if (watch_.accept(sampleArguments(attempt, basis.evenWeights()))) return std::nullopt;
  foretell(stepper, hasFewStages);
  while (!watch_.finished()) {
    ++effort_;
    const Lanes parts = watch_.window();
    if (!watch_.accept(sampleArguments(attempt, basis.weightsAt(parts))) || !departs(parts, h)) continue;
    clearStep_ = 0;
    // The window's own samples follow the features, so a step as long as the first one hides nothing.
    return attempt.from.t + h * (parts[0] > 0 ? parts[0] : parts[laneCount - 1]);
  }
  return std::nullopt;
}

}  // namespace vinculum
