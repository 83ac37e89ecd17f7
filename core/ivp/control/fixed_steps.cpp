#include "core/ivp/control/fixed_steps.h"

#include <algorithm>
#include <cmath>

#include "core/ivp/control/diagnosis.h"
#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

// A start this part of a step before a point of the grid is on it, but for rounding.
constexpr double gridSlack = 1e-6;
// Parts of the best independence. Below the first, rounding costs half the digits of the velocities; below
// the second, a singular point may be why an iteration fails.
constexpr double endsOnSingularPoint = 1e-8;
constexpr double startsNearSingularPoint = 0.1;
// No step can begin at a singular point, so one straddles it; these parts of a step put no stage on it.
constexpr double detourBefore = 0.37;
constexpr double detourAfter = 0.45;
// Each retry mends a different thing, so more than this many go round in a circle.
constexpr int mostFixedAttempts = 20;
// A mode that the steps hold still goes on growing in the equations, so it need not be seen at once.
constexpr int stepsBetweenLooksForGrowth = 8;
// A speed that is noise has zeros in every step. In windows, what may be spent on looking into such things.
constexpr std::int64_t freeEffort = 100'000;
constexpr std::int64_t effortOfStep = 2;

}  // namespace

FixedSteps::FixedSteps(StepTrials& trials)
    : trials_(trials),
      h_(*trials.settings.step),
      gridIndex_(std::floor((trials.state().t - trials.settings.start) / h_ + gridSlack)),
      detourEnd_(trials.state().t) {}

double FixedSteps::nextGridPoint() const {
  return gridPoint(trials_.settings.start, h_, gridIndex_ + 1, trials_.settings.end);
}

void FixedSteps::step(double limit) {
  trials_.guardAgainstVibrations(h_);
  const double t = trials_.state().t;
  const SingularityWatch& singularities = trials_.singularities;
  double end = std::min(limit, detourEnd_ > t ? detourEnd_ : nextGridPoint());
  bool onGrid = end == nextGridPoint();
  const auto leaveGrid = [&](bool straddleEnd) {
    if (straddleEnd) detourEnd_ = std::min(end + detourAfter * h_, trials_.settings.end);
    end -= detourBefore * (end - t);
    onGrid = false;
  };
  for (int attempts = 0;; ++attempts) {
    const Outcome outcome = trials_.attempt(end);
    if (outcome == Outcome::Converged) {
      const bool endsOnOne = singularities.endsNear(endsOnSingularPoint) && trials_.endNeedsRank();
      if (onGrid && (endsOnOne || singularities.hasStageOnOne())) {
        leaveGrid(endsOnOne);
      } else if (trials_.keepsRank(end)) {
        break;
      }
    } else if (trials_.remeasure()) {
      // Stale rounding errors may have been to blame.
    } else if (onGrid && singularities.beginsNear(startsNearSingularPoint)) {
      leaveGrid(true);
    } else if (trials_.chooser.escape(t, h_)) {
      trials_.changeMethod();
      trials_.guardAgainstVibrations(h_);
    } else {
      throw diagnose(trials_, outcome, h_, StepFailure::Cause::NoConvergence);
    }
    ++trials_.rejected;
    if (attempts > mostFixedAttempts)
      throw diagnose(trials_, Outcome::Diverged, end - t, StepFailure::Cause::NoConvergence);
  }
  noteOversights();
  trials_.accept();
  if (trials_.state().t >= nextGridPoint()) ++gridIndex_;
}

void FixedSteps::noteOversights() {
  if (!trials_.oversights.growth && trials_.steps % stepsBetweenLooksForGrowth == 0) trials_.lookForGrowth();
  std::optional<HiddenFeatures>& features = trials_.features;
  if (!features || trials_.oversights.feature ||
      features->effort() > freeEffort + effortOfStep * trials_.steps)
    return;
  features->beginStep();
  std::optional<double> found = features->find(trials_.stepper(), trials_.attempted());
  if (!found) found = features->findBetweenKinks(trials_.stepper().basis(), trials_.attempted());
  trials_.oversights.feature = found;
}

}  // namespace vinculum
