#include "core/ivp/control/rank_watch.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/ivp/control/step_failure.h"

namespace vinculum {
namespace {

// A start from rest has left its pose by enough to tell the rank within so many steps.
constexpr int stepsToConfirmRank = 8;
// Violations of a constraint that was left out, as parts of the motion. The first is what the others'
// rounding can cause, and the second is still no contradiction. Above the third the branch is in doubt, so
// the step is cut to reach the fourth, but by no more than the fifth at once.
constexpr double harmlessViolation = 1e-7;
constexpr double bearableViolation = 1e-5;
constexpr double doubtfulViolation = 1e-4;
constexpr double aimedViolation = 3e-5;
constexpr double deepestCutForViolation = 1e-3;
// No such cut goes below these parts of the time and of the longest step, where rounding hides the branch.
constexpr double shortestCutOfTime = 1e3 * std::numeric_limits<double>::epsilon();
constexpr double shortestCutOfLongest = 1e-12;

}  // namespace

void RankWatch::begin(double t) {
  startTime_ = t;
  startsAtRest_ = work_.scales.largestWeightedSpeed() == 0;
  stepsToConfirm_ = startsAtRest_ ? stepsToConfirmRank : 0;
}

bool RankWatch::isNeeded(const Stepper& stepper) const {
  return work_.redundancy.droppedCount() > 0 && stepper.projection() == Projection::Full;
}

bool RankWatch::accepts(Stepper& stepper, const State& from, State& to, double& end) {
  if (!isNeeded(stepper)) return true;
  Redundancy& redundancy = work_.redundancy;
  const int dropped = redundancy.droppedCount();
  const double h = end - from.t;
  // A rank that rises after a start from rest shows that the start was singular, with no branch to prefer.
  const auto selectAt = [&](const State& state) {
    const int leftOut = redundancy.dropped().back();
    work_.point.load(state);
    redundancy.select();
    if (startsAtRest_ && redundancy.droppedCount() < dropped) {
      throw StepFailure(StepFailure::Cause::NotUnique, startTime_, h, leftOut);
    }
  };
  if (stepsToConfirm_ > 0) {
    selectAt(to);
    work_.point.evaluate();
  }
  if (redundancy.worstViolation(h, work_.rounding).first < harmlessViolation) return true;
  work_.remeasure(to);
  work_.point.load(to);
  work_.projector.project(Projection::None, h);
  const auto [violation, constraint] = redundancy.worstViolation(h, work_.rounding);
  if (violation < harmlessViolation) return true;

  // A constraint that was left out has come to matter, before this step or within it.
  const std::vector<Lanes> used = work_.point.mask();
  selectAt(from);
  stepper.forget();
  const auto same = [](const Lanes& a, const Lanes& b) { return a[0] == b[0]; };
  if (!std::equal(used.begin(), used.end(), work_.point.mask().begin(), same)) return false;
  if (violation > doubtfulViolation && h > shortestCutOfTime * std::abs(end)) {
    end = from.t + h * std::max(deepestCutForViolation, aimedViolation / violation);
    if (end - from.t > shortestCutOfLongest * longestStep_) return false;
  }
  selectAt(to);
  if (redundancy.droppedCount() >= dropped) {
    if (violation < bearableViolation) return true;
    throw StepFailure(StepFailure::Cause::Conflict, from.t, h, constraint);
  }
  // The step left a singular point, and was so short that its velocity tells the branch.
  if (!work_.projector.project(Projection::Full, h))
    throw StepFailure(StepFailure::Cause::Singular, from.t, h);
  work_.point.store(to);
  return true;
}

void RankWatch::review(const Stepper& stepper, const State& state) {
  if (stepsToConfirm_ > 0) --stepsToConfirm_;
  if (!isNeeded(stepper)) return;
  if (work_.dae.switchCount() > 0) {  // the search for kinks has moved the point
    work_.point.load(state);
    work_.point.factor();
  }
  work_.redundancy.review();
}

}  // namespace vinculum
