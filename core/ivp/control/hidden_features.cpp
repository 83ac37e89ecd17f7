#include "core/ivp/control/hidden_features.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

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
// An argument that changes by less over a step costs too little to follow for a bound to pay.
constexpr double fastArgument = 4;
// A wave shows at nearly any point that is not in step with it. Multiples of the golden ratio never are.
constexpr int probesForWaves = 4;
constexpr double probeSpacing = std::numbers::phi - 1;

/// What a smooth quantity keeps within, between its samples too.
Interval paddedRange(const Lanes& values) {
  const auto [least, most] = std::ranges::minmax(values.lane);
  return {least - (most - least) / 2, most + (most - least) / 2};
}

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

bool HiddenFeatures::follows(const Lanes* arguments) {
  if (muted_.empty()) return watch_.accept(arguments);
  heard_.assign(arguments, arguments + overStep_.size());
  for (const int feature : muted_) heard_[feature] = broadcast(1);
  return watch_.accept(heard_.data());
}

double HiddenFeatures::share() const {
  return tolerance_ ? std::max(leastImpulse, impulseOfTolerance * *tolerance_) : leastImpulseAtFixedStep;
}

bool HiddenFeatures::isFast(int feature) const {
  const auto [least, most] = std::ranges::minmax(overStep_[feature].lane);
  return most - least > fastArgument && std::ranges::count(muted_, feature) == 0;
}

bool HiddenFeatures::muteFaint(const StepView& attempt) {
  const CompiledDae& dae = work_.dae;
  const Scales& scales = work_.scales;
  const int n = dae.size();
  // Otherwise the weights do not tell what an impulse does.
  if (!dae.velocityIsZ() && dae.dae().p != dae.dae().z) return false;
  ranges_.clear();
  double spent = 0;  // of what may be missed
  for (int feature = 0; std::cmp_less(feature, overStep_.size()); ++feature) {
    if (!bounds_->canBound(feature) || !isFast(feature)) continue;
    if (ranges_.empty()) {
      ranges_.push_back({attempt.from.t, attempt.to.t});
      for (const Lanes* values : {point_.y(), point_.z()})
        std::transform(values, values + n, std::back_inserter(ranges_), paddedRange);
      bounds_->setRanges(ranges_);
    }
    // Masses and constraints may pass an impulse on to any coordinate of its part, but not add to its energy.
    const std::span<const double> swings = bounds_->swings(feature);
    double effect = 0;
    for (int i = 0; i < n && effect <= share(); ++i) {
      if (swings[i] == 0) continue;
      double keenest = 0;
      for (int j = 0; j < n; ++j) {
        if (dae.parts().of[j] == dae.parts().of[i])
          keenest = std::max(keenest, scales.inverses()[j] / scales.rootWeight(j));
      }
      const double weight = dae.velocityIsZ() ? 1 / scales.rootWeight(i) : scales.rootWeight(i);
      effect += (attempt.to.t - attempt.from.t) * swings[i] * weight * keenest;
    }
    if (spent + effect <= share()) {
      spent += effect;
      muted_.push_back(feature);
    }
  }
  return muted_.size() > bounds_->unused().size();
}

// Bounds do not see terms cancel, as in sin² + cos².
bool HiddenFeatures::muteIdleWaves(const StageBasis& basis, const StepView& attempt) {
  const std::size_t before = muted_.size();
  for (int feature = 0; std::cmp_less(feature, overStep_.size()); ++feature) {
    if (bounds_->isPlainWave(feature) && isFast(feature)) muted_.push_back(feature);
  }
  double offset = 0;
  for (int probe = 0; probe < probesForWaves && muted_.size() > before; ++probe) {
    Lanes parts;
    for (int lane = 0; lane < laneCount; ++lane) {
      offset = std::fmod(offset + probeSpacing, 1);
      parts[lane] = (lane + offset) / laneCount;
    }
    ++effort_;
    sampleArguments(attempt, basis.weightsAt(parts));
    if (departs(parts, attempt.to.t - attempt.from.t)) muted_.resize(before);
  }
  std::ranges::fill(missed_, 0);
  return muted_.size() > before;
}

void HiddenFeatures::foretell(Stepper& stepper, bool byChord) {
  point_.mask() = work_.point.mask();
  point_.accelerate();
  const std::span<const double> noise = stepper.noise();
  for (std::size_t i = 0; i < foretold_.size(); ++i) {
    foretold_[i] = point_.unknowns()[i];
    // A force like v/|v| has no value at rest.
    for (double& value : foretold_[i].lane) value = std::isfinite(value) ? value : 0;
    if (byChord) foretold_[i] = evenly(foretold_[i][0], foretold_[i][laneCount - 1]);
    const auto [least, most] = std::ranges::minmax(foretold_[i].lane);
    ordinary_[i] = tolerance_ ? 0 : leastDepartureAtFixedStep * (most - least);
    const double allowed = share() / work_.scales.inverses()[i] + foretellingOfNoise * noise[i];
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
  const auto followsWholeStep = [&](const Lanes* arguments) {
    watch_.begin(0, 1, finest, hasFewStages ? basis.count : laneCount);
    return follows(arguments);
  };
  if (bounds_) muted_ = bounds_->unused();
  if (muted_.size() == work_.dae.features().size()) return std::nullopt;
  const Lanes* const arguments = sampleArguments(attempt, basis.evenWeights());
  if (followsWholeStep(arguments)) return std::nullopt;
  overStep_.assign(arguments, arguments + work_.dae.features().size());
  if (!bounds_) {
    muted_ = bounds_.emplace(work_.dae, work_.parameters).unused();
    if (followsWholeStep(overStep_.data())) return std::nullopt;
  }
  if (muteFaint(attempt) && followsWholeStep(overStep_.data())) return std::nullopt;
  foretell(stepper, hasFewStages);
  if (muteIdleWaves(basis, attempt) && followsWholeStep(overStep_.data())) return std::nullopt;
  while (!watch_.finished()) {
    ++effort_;
    const Lanes parts = watch_.window();
    if (!follows(sampleArguments(attempt, basis.weightsAt(parts))) || !departs(parts, h)) continue;
    clearStep_ = 0;
    // The window's own samples follow the features, so a step as long as the first one hides nothing.
    return attempt.from.t + h * (parts[0] > 0 ? parts[0] : parts[laneCount - 1]);
  }
  return std::nullopt;
}

}  // namespace vinculum
