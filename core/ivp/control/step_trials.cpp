#include "core/ivp/control/step_trials.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vinculum {
namespace {

// Measuring costs about a step. The first measurements come sooner, since a start from rest shows no forces.
constexpr std::int64_t stepsBetweenMeasurements = 128;
constexpr std::int64_t growthOfFirstIntervals = 7;
// Steps that have grown this much have left the forces that were measured behind, as after a close pass.
constexpr double growthBetweenMeasurements = 30;
// Without a bound, the steps of a quiet start could grow until they pass over a later push unseen.
constexpr double leastSteps = 4;
constexpr double leastStepsWithPushes = 100;
// Baumgarte's drift decays by this power of e over the run.
constexpr double baumgarteDecay = 10;
// Noise is allowed for at the tolerance, but never at a tighter one than this, which would hide real errors.
constexpr double tightestNoiseTolerance = 1e-9;
// Steps of this many times what follows a growing mode no longer have even its size right.
constexpr double overstepOfGrowth = 4;

IterationOptions iterationOptionsOf(const Settings& settings) {
  IterationOptions options;
  options.baumgarteDamping = baumgarteDecay / spanOf(settings);
  options.dampsVibrations = settings.method == Method::Auto;
  options.takesStiffSteps = settings.step && settings.method != Method::Auto;
  if (settings.step) return options;
  // A step's end is good to about the tolerance to the power 3/2, and the iteration should not spoil that.
  constexpr double iterationShare = 0.3;
  constexpr double leastGainAtEnd = 1e-2;
  const double tolerance = *settings.tolerance;
  options.tolerance = std::max(options.tolerance,
                               iterationShare * tolerance * std::min(leastGainAtEnd, std::sqrt(tolerance)));
  options.isLastAttempt = false;
  return options;
}

}  // namespace

StepTrials::StepTrials(const CompiledDae& dae, std::span<const double> parameters, const Settings& given,
                       State start, ActiveSet active, const StepTrials* before)
    : settings(given),
      longestStep(spanOf(settings) /
                  (dae.dependsOnTime() || dae.switchCount() > 0 ? leastStepsWithPushes : leastSteps)),
      work(dae, parameters, std::move(active)),
      chooser(before != nullptr ? before->chooser : MethodChooser(dae, settings)),
      rank_(work, longestStep),
      growth_(work, spanOf(settings), start.t),
      state_(std::move(start)) {
  work.options = iterationOptionsOf(settings);
  const bool isLikeBefore = before != nullptr && &before->work.dae == &dae &&
                            before->work.point.activeSet().acts == work.point.activeSet().acts;
  work.begin(state_, isLikeBefore ? &before->work.rounding : nullptr);
  if (before != nullptr) {
    work.scales.include(before->work.scales);
    oversights = before->oversights;
  }
  if (!dae.features().empty() || (settings.step && dae.switchCount() > 0))
    features.emplace(work, settings.tolerance);
  if (!work.point.activeSet().acts.empty()) {
    // A constraint that has just come to act holds only to within the tolerance.
    work.point.load(state_);
    if (work.projector.project(Projection::Full, longestStep)) work.point.store(state_);
  }
  other_ = state_;
  rank_.begin(state_.t);
  changeMethod();
  taken_ = stepper_.get();
}

void StepTrials::changeMethod() {
  // The last step's stages stay in use until the next is taken.
  if (stepper_.get() == taken_) retired_ = std::move(stepper_);
  stepper_ = chooser.makeStepper(work);
}

void StepTrials::remeasureIfDue() {
  if (steps - measuredAt_ >= std::min(stepsBetweenMeasurements, growthOfFirstIntervals * measuredAt_ + 1) ||
      (measuredStep_ > 0 && state_.t - other_.t > growthBetweenMeasurements * measuredStep_))
    remeasure();
}

bool StepTrials::remeasure() {
  if (measuredAt_ == steps && other_.t <= foreseenTo_) return false;
  work.remeasure(state_);
  if (other_.t > state_.t && work.dae.dependsOnTime()) {
    // A force that begins at 0 has no rounding yet, which is all that a mechanism held at rest would show.
    const Rounding now = work.rounding;
    State later = state_;
    later.t = other_.t;
    work.remeasure(later);
    work.rounding.keepForcesOver(now);
    work.point.load(state_);
    work.scales.measureWeights(work.point);
  }
  foreseenTo_ = other_.t;
  measuredAt_ = steps;
  measuredStep_ = 0;
  return true;
}

bool StepTrials::guardAgainstVibrations(double h) {
  const Method method = chooser.method();
  if (!projects(method)) return false;
  if (std::exchange(frequencyAt_, measuredAt_) != measuredAt_)
    work.frequency = work.highestFrequency(state_, h);
  if (work.options.dampsVibrations || method == Method::Gauss || h * work.frequency < chooser.stages())
    return false;
  work.options.dampsVibrations = true;
  changeMethod();
  return true;
}

double StepTrials::longestStepForGrowth() const {
  return projects(chooser.method()) ? growth_.longestStep(chooser.stages()) : HUGE_VAL;
}

double StepTrials::lookForGrowth() {
  // Near a singular pose the reactions are mostly magnified error, and so is the stiffness that they give.
  if (!projects(chooser.method()) || singularities.isNearOne()) return HUGE_VAL;
  const double h = other_.t - state_.t;
  growth_.observe(other_, h);
  const double longest = longestStepForGrowth();
  if (h > overstepOfGrowth * longest && (settings.step || growth_.cameLate()) && !oversights.growth)
    oversights.growth = other_.t;
  return longest;
}

Outcome StepTrials::attempt(double end) {
  other_.t = end;
  const Outcome outcome = stepper_->attempt(state_, other_);
  if (outcome == Outcome::Converged) {
    singularities.observe({work.point.leastIndependence(), stepper_->leftOver(), end - state_.t});
    work.scales.tryStages(stepper_->stages(), stepper_->basis().count);
  } else {
    work.scales.include(state_);
  }
  return outcome;
}

void StepTrials::accept() {
  work.scales.commit();
  work.scales.follow(other_, other_.t - state_.t);
  if (stepper_->knowsNoise()) {
    // The noise of a short step is larger, and must not stay.
    const double shortness = settings.step ? 1 : (other_.t - state_.t) / longestStep;
    const double tolerance = std::max(tightestNoiseTolerance, settings.tolerance.value_or(0));
    work.scales.allowFor(stepper_->noise(), shortness / tolerance, true);
  }
  if (!oversights.regrowth)
    oversights.regrowth = growth_.findRegrowth(state_, other_, chooser.method(), settings.tolerance);
  std::swap(state_, other_);
  ++steps;
  if (measuredStep_ == 0) measuredStep_ = state_.t - other_.t;
  taken_ = stepper_.get();
  singularities.accept();
  rank_.review(*stepper_, state_);
}

}  // namespace vinculum
