#include "core/ivp/control/controlled_steps.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/ivp/control/diagnosis.h"

namespace vinculum {
namespace {

// A first step that is too long costs one attempt, and tells how large the motion will be.
constexpr double firstStepOfLongest = 1.0 / 8;
// A step is stretched by this much rather than leave a sliver before the run's end.
constexpr double stretchToEnd = 1.05;
// Stages of a shorter step would fall on the same floating-point time; the second bound serves at t = 0.
constexpr double shortestStepOfTime = 64 * std::numeric_limits<double>::epsilon();
constexpr double shortestStepOfLongest = 1e-18;
// Halving reaches the shortest step well within this, so more attempts go round in a circle.
constexpr int mostControlledAttempts = 200;
// After this many, stale rounding errors may be to blame.
constexpr int attemptsBeforeRemeasuring = 2;
// Where a constraint's gradient vanishes, rounding leaves an error that no shorter step lessens. Up to this
// relative size it is borne, rather than give up.
constexpr double bearableNoise = 1e-10;
// Only the first attempts that converge are long enough to tell how a start from rest goes on.
constexpr int rejectionsWithHints = 3;
// A cut falls short of its feature, so more than a few close in on a point that no step resolves, as the root
// of a time that begins at 0. No cut leaves less than this many of the shortest steps.
constexpr int mostCutsForFeatures = 4;
constexpr double shortestCutForFeature = 1e3;
// A growing mode is followed with some room, and one that has only begun to grow is neared by halves.
constexpr double overstepForGrowth = 1.5;
// If so many steps cover less than this part of the longest, the run would take some 1e11 steps.
constexpr int crawlSteps = 5000;
constexpr double crawlProgress = 1e-6;
// More kinks than this in a crawl are its cause.
constexpr int chatterKinks = 10;
// A kink within this part of the longest step is what stops the steps.
constexpr double blockingKinkReach = 1e-9;

}  // namespace

ControlledSteps::ControlledSteps(StepTrials& trials, const ControlledSteps* before)
    : trials_(trials),
      estimator_(trials.work, *trials.settings.tolerance),
      passage_(trials.work, *trials.settings.tolerance),
      crawlStart_(trials.state().t) {
  if (trials.work.dae.switchCount() > 0)
    kinks_.emplace(trials.work, *trials.settings.tolerance, trials.settings.end);
  control_.restart(before != nullptr ? before->control_.proposal() : trials.longestStep * firstStepOfLongest);
}

double ControlledSteps::endOfStep(double& h) const {
  const double t = trials_.state().t;
  const double remaining = trials_.settings.end - t;
  if (h < remaining && 2 * h > remaining) h = remaining < stretchToEnd * h ? remaining : remaining / 2;
  return h >= remaining ? trials_.settings.end : t + h;
}

void ControlledSteps::step(double limit) {
  const double t = trials_.state().t;
  const double wanted = std::min({control_.proposal(), trials_.longestStep, trials_.longestStepForGrowth()});
  if (trials_.guardAgainstVibrations(wanted)) estimator_.forget();
  double h = wanted;
  double end = passage_.aim(trials_.stepper(), t, std::min(limit, endOfStep(h)));
  const double least =
      std::max(shortestStepOfTime * std::abs(t), shortestStepOfLongest * trials_.longestStep);
  if (kinks_) end = kinks_->aim(t, end, h, least);

  cutsForFeatures_ = 0;
  if (trials_.features) trials_.features->beginStep();

  Outcome outcome = Outcome::Converged;
  double error = 0;
  int rejections = 0;
  bool shrunk = false, inNoise = false;
  double leastError = bearableNoise / *trials_.settings.tolerance;
  std::optional<double> bestEnd;
  bool isLastResort = false;
  for (int attempts = 0;; ++attempts, ++trials_.rejected) {
    if (end - t < least && end < trials_.settings.end && bestEnd && !std::exchange(isLastResort, true)) {
      end = *bestEnd;
    }
    h = end - t;
    if ((h < least && end < trials_.settings.end) || attempts > mostControlledAttempts) fail(outcome, h);
    if (attempts == attemptsBeforeRemeasuring) trials_.remeasure();
    outcome = trials_.attempt(end);
    if (outcome != Outcome::Converged) {
      end = passage_.aim(trials_.stepper(), t,
                         t + (outcome == Outcome::Diverged ? control_.afterDivergence(h) : h / 2));
      shrunk = true;
      continue;
    }
    if (!trials_.keepsRank(end)) continue;
    const StepView tried = trials_.attempted();
    if (kinks_ && !kinks_->accepts(trials_.stepper().basis(), tried, end)) continue;
    if (!landsOnKink() && trials_.singularities.mayPassOne() &&
        !passage_.accepts(trials_.stepper(), tried, trials_.endNeedsRank(), end))
      continue;
    error = estimator_.estimate(trials_.stepper(), tried.from, tried.to);
    // Noise from a singular point is no reason for a shorter step, which would have more of it.
    inNoise =
        error > 1 && (error - 1) * *trials_.settings.tolerance <= passage_.noise(trials_.stepper(), t, end);
    if (error > 1 && error < leastError && !isLastResort && trials_.work.dae.constraintCount() > 0) {
      leastError = error;
      bestEnd = end;
    }
    inNoise =
        inNoise || (isLastResort && end == bestEnd && error * *trials_.settings.tolerance < bearableNoise);
    std::optional<double> shorter;
    if (error <= 1 || inNoise) {
      shorter = findOversight(least);
      if (!shorter) break;
    } else {
      if (++rejections <= rejectionsWithHints) trials_.work.scales.takeHints();
      shorter = t + StepControl::afterRejection(h, error, estimator_.order());
    }
    end = passage_.aim(trials_.stepper(), t, *shorter);
    shrunk = true;
    if (kinks_) kinks_->abandon();
  }
  // The iteration slows near a singular point, but shorter steps would only creep up to it.
  const double contraction = trials_.singularities.isApproaching() ? 0 : trials_.stepper().contraction();
  trials_.accept();
  estimator_.accept();
  // A step that was cut for another reason than its error says nothing of how long the next may be.
  const bool wasCut = passage_.accept(end, h) || end == limit;
  if (landsOnKink() || (!inNoise && (shrunk || !wasCut)))
    planNextStep({h, error, estimator_.order(), contraction, shrunk}, wanted);
  watchForCrawl(h);
}

std::optional<double> ControlledSteps::findOversight(double least) {
  const StepView tried = trials_.attempted();
  const double t = tried.from.t;
  const double h = tried.to.t - t;
  const double shortest = shortestCutForFeature * least;
  if (trials_.features && cutsForFeatures_ < mostCutsForFeatures && h > 2 * shortest) {
    if (const std::optional<double> clearUntil = trials_.features->find(trials_.stepper(), tried)) {
      ++cutsForFeatures_;
      return std::max(*clearUntil, t + shortest);
    }
  }
  const double longest = std::max(trials_.lookForGrowth(), shortest);
  if (h > overstepForGrowth * longest) return t + std::max(longest, h / 2);
  return std::nullopt;
}

void ControlledSteps::planNextStep(const StepControl::Report& report, double wanted) {
  const bool limitedByIteration = control_.afterAcceptance(report);
  if (landsOnKink()) {
    trials_.stepper().forget();
    estimator_.forget();
    ++crawlKinks_;
    control_.restart(report.wasShortened ? report.h : std::max(report.h, wanted));
  } else if (kinks_ && control_.divergedNear(report.h)) {
    kinks_->lookAhead(trials_.taken().basis(), trials_.lastStep());
  }
  if (trials_.finished() || !trials_.chooser.observe(trials_.state().t, report.h, limitedByIteration)) return;
  trials_.changeMethod();
  estimator_.forget();
  control_.restart(trials_.chooser.cheapStep());
}

void ControlledSteps::watchForCrawl(double h) {
  if (++crawl_ < crawlSteps) return;
  if (trials_.state().t - crawlStart_ < crawlProgress * trials_.longestStep) fail(Outcome::Converged, h);
  crawl_ = crawlKinks_ = 0;
  crawlStart_ = trials_.state().t;
}

bool ControlledSteps::isNearKink() {
  const State& state = trials_.state();
  State ahead = state;
  const double reach = blockingKinkReach * trials_.longestStep;
  ahead.t += reach;
  for (int i = 0; i < trials_.work.dae.size(); ++i) ahead.y[i] += reach * state.v()[i];
  return !kinks_->touching(state, ahead).empty();
}

void ControlledSteps::fail(Outcome outcome, double h) {
  const bool chatters =
      kinks_ && (crawlKinks_ > chatterKinks || outcome == Outcome::Diverged || isNearKink());
  throw diagnose(trials_, outcome, h, chatters ? StepFailure::Cause::Chatter : StepFailure::Cause::Stalled);
}

}  // namespace vinculum
