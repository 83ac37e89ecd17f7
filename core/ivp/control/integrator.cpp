#include "core/ivp/control/integrator.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

using Cause = StepFailure::Cause;

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr int surveyInterval = 128;
constexpr int crawlSteps = 5000;

Settings completed(Settings settings) {
  if (!settings.step && !settings.tolerance) settings.tolerance = Integrator::defaultTolerance;
  return settings;
}

double spanOf(const Settings& settings) {
  return std::isfinite(settings.end) ? settings.end - settings.start : 1000 * settings.sample.value_or(0.01);
}

// Without a bound, the steps of a quiet start could grow until they pass over a later push unseen.
double longestStepOf(const CompiledDae& dae, const Settings& settings) {
  return spanOf(settings) / (dae.dependsOnTime() || dae.switchCount() > 0 ? 100 : 4);
}

}  // namespace

Integrator::Integrator(const CompiledDae& dae, std::span<const double> parameters, const Settings& settings,
                       State start)
    : settings_(completed(settings)),
      longestStep_(longestStepOf(dae, settings_)),
      work_(dae, parameters),
      chooser_(dae, settings_),
      rank_(work_, longestStep_),
      state_(std::move(start)) {
  work_.begin(state_);
  other_ = state_;
  startTime_ = crawlStart_ = detourEnd_ = state_.t;
  rank_.begin(state_.t);
  changeMethod();
  taken_ = stepper_.get();
  work_.baumgarteDamping = 10 / spanOf(settings_);
  work_.dampsVibrations = settings_.method == Method::Auto;
  work_.takesStiffSteps = settings_.step && settings_.method != Method::Auto;
  if (settings_.step) {
    gridIndex_ = std::floor((state_.t - settings_.start) / *settings_.step + 1e-6);
    return;
  }
  const double tolerance = *settings_.tolerance;
  // A step's end is much more accurate than the tolerance, and the iteration should not spoil that.
  work_.iterationTolerance =
      std::max(work_.iterationTolerance, 0.3 * tolerance * std::min(1e-2, std::sqrt(tolerance)));
  work_.patient = false;
  estimator_.emplace(work_, tolerance);
  if (dae.switchCount() > 0) kinks_.emplace(work_, tolerance, settings_.end);
  control_.restart(longestStep_ / 8);
}

void Integrator::changeMethod() {
  // The last step's stages stay in use until the next is taken.
  if (stepper_.get() == taken_) retired_ = std::move(stepper_);
  stepper_ = chooser_.makeStepper(work_);
  if (estimator_) estimator_->forget();
}

bool Integrator::survey() {
  if (surveyedAt_ == steps_) return false;
  work_.survey(state_);
  surveyedAt_ = steps_;
  return true;
}

void Integrator::guardAgainstVibrations(double h) {
  const Method method = chooser_.method();
  if (method != Method::Radau && method != Method::Gauss) return;
  if (std::exchange(frequencyAt_, surveyedAt_) != surveyedAt_)
    work_.frequency = work_.highestFrequency(state_, h);
  if (work_.dampsVibrations || method == Method::Gauss || h * work_.frequency < chooser_.stages()) return;
  work_.dampsVibrations = true;
  changeMethod();
}

void Integrator::step() {
  if (steps_ - surveyedAt_ >= std::min<std::int64_t>(surveyInterval, 7 * surveyedAt_ + 1)) survey();
  guardAgainstVibrations(settings_.step ? *settings_.step : std::min(control_.proposal(), longestStep_));
  if (settings_.step) {
    fixedStep();
  } else {
    controlledStep();
  }
}

Outcome Integrator::attempt(double end) {
  other_.t = end;
  const Outcome outcome = stepper_->attempt(state_, other_);
  if (outcome == Outcome::Converged) {
    singularities_.observe({work_.point.leastIndependence(), stepper_->leftOver(), end - state_.t});
    work_.scales.tryStages(stepper_->stages(), stepper_->basis().count);
  } else {
    work_.scales.include(state_);
  }
  return outcome;
}

bool Integrator::endsNearSingularity(double nearness) const {
  return singularities_.endsNear(nearness) && other_.t < settings_.end &&
         stepper_->projection() != Projection::None;
}

void Integrator::accept() {
  work_.scales.commit();
  work_.scales.follow(other_, other_.t - state_.t);
  if (stepper_->knowsNoise()) {
    // The noise of a short step is larger, and must not stay.
    const double shortness = settings_.step ? 1 : (other_.t - state_.t) / longestStep_;
    work_.scales.allowFor(stepper_->noise(), shortness / std::max(1e-9, settings_.tolerance.value_or(0)),
                          true);
  }
  std::swap(state_, other_);
  ++steps_;
  typicalLiveliness_ +=
      (work_.scales.liveliest() - typicalLiveliness_) * (state_.t - other_.t) / (state_.t - startTime_);
  taken_ = stepper_.get();
  singularities_.accept();
  rank_.review(*stepper_, state_);
}

void Integrator::fixedStep() {
  const double h = *settings_.step;
  const auto nextPoint = [&] { return gridPoint(settings_.start, h, gridIndex_ + 1, settings_.end); };
  double end = detourEnd_ > state_.t ? detourEnd_ : nextPoint();
  bool onGrid = end == nextPoint();
  // No step can begin at a singular point, so one straddles it; these parts put no stage on it.
  const auto split = [&](bool straddleEnd) {
    if (straddleEnd) detourEnd_ = std::min(end + 0.45 * h, settings_.end);
    end -= 0.37 * (end - state_.t);
    onGrid = false;
  };
  for (int attempts = 0;; ++attempts) {
    const Outcome outcome = attempt(end);
    if (outcome == Outcome::Converged) {
      if (onGrid && (endsNearSingularity(1e-8) || singularities_.hasStageOnOne())) {
        split(endsNearSingularity(1e-8));
      } else if (rank_.accepts(*stepper_, state_, other_, end)) {
        break;
      }
    } else if (survey()) {
      // Stale rounding errors may have been to blame.
    } else if (onGrid && singularities_.beginsNear(0.1)) {
      split(true);
    } else if (chooser_.escape(state_.t, h)) {
      changeMethod();
      guardAgainstVibrations(h);
    } else {
      fail(outcome, h);
    }
    ++rejected_;
    if (attempts > 20) fail(Outcome::Diverged, end - state_.t);
  }
  accept();
  if (state_.t >= nextPoint()) ++gridIndex_;
}

std::vector<int> Integrator::crossKink(State& ahead) {
  if (steps_ > 0) kinks_->cross(taken_->basis(), lastStep(), ahead);
  return kinks_->touching(state_, ahead);
}

void Integrator::controlledStep() {
  const double remaining = settings_.end - state_.t;
  double h = std::min(control_.proposal(), longestStep_);
  const double wanted = h;
  if (h < remaining && 2 * h > remaining) h = remaining < 1.05 * h ? remaining : remaining / 2;
  double end = h >= remaining ? settings_.end : state_.t + h;
  const double least = std::max(64 * epsilon * std::abs(state_.t), 1e-18 * longestStep_);
  if (kinks_) end = kinks_->aim(state_.t, end, h, least);

  Outcome outcome = Outcome::Converged;
  double error = 0;
  bool shrunk = false;
  int avoidances = 0;
  for (int attempts = 0;; ++attempts, ++rejected_) {
    h = end - state_.t;
    if ((h < least && end < settings_.end) || attempts > 200) fail(outcome, h);
    if (attempts == 2) survey();
    outcome = attempt(end);
    if (outcome != Outcome::Converged) {
      end = state_.t + (outcome == Outcome::Diverged ? control_.afterDivergence(h) : h / 2);
      shrunk = true;
      continue;
    }
    if (!rank_.accepts(*stepper_, state_, other_, end)) continue;
    const StepView tried{state_, other_, stepper_->stages(), stepper_->stageIntegrals()};
    if (kinks_ && !kinks_->accepts(stepper_->basis(), tried, end)) continue;
    error = estimator_->estimate(*stepper_, state_, other_);
    if (!(error <= 1)) {
      // From rest, only a step that was too long can tell how large the motion will be.
      if (work_.scales.liveliest() > 100 * typicalLiveliness_ && attempts < 3) work_.scales.takeHint();
      end = state_.t + StepControl::afterRejection(h, error, estimator_->order());
      shrunk = true;
      if (kinks_) kinks_->abandon();
    } else if (avoidances < 3 && !landsOnKink() &&
               (endsNearSingularity(1e-4) || singularities_.hasStageOnOne())) {
      ++avoidances;
      end = state_.t + 0.8 * h;
    } else {
      break;
    }
  }
  // The iteration slows near a singular point, but shorter steps would only creep up to it.
  const double contraction = singularities_.isApproaching() ? 0 : stepper_->contraction();
  accept();
  estimator_->accept();
  planNextStep({h, error, estimator_->order(), contraction, shrunk}, wanted);
  watchForCrawl(h);
}

void Integrator::planNextStep(const StepControl::Report& report, double wanted) {
  const bool limitedByIteration = control_.afterAcceptance(report);
  if (landsOnKink()) {
    stepper_->forget();
    estimator_->forget();
    ++crawlKinks_;
    control_.restart(report.wasShortened ? report.h : std::max(report.h, wanted));
  } else if (kinks_ && control_.divergedNear(report.h)) {
    kinks_->lookAhead(taken_->basis(), lastStep());
  }
  if (finished() || !chooser_.observe(state_.t, report.h, limitedByIteration)) return;
  changeMethod();
  control_.restart(chooser_.cheapStep());
}

void Integrator::watchForCrawl(double h) {
  if (++crawl_ < crawlSteps) return;
  // At this pace the run would take some 1e11 steps.
  if (state_.t - crawlStart_ < 1e-6 * longestStep_) fail(Outcome::Converged, h);
  crawl_ = crawlKinks_ = 0;
  crawlStart_ = state_.t;
}

bool Integrator::isNearKink() {
  State ahead = state_;
  const double reach = 1e-9 * longestStep_;
  ahead.t += reach;
  for (int i = 0; i < work_.dae.size(); ++i) ahead.y[i] += reach * state_.v()[i];
  return !kinks_->touching(state_, ahead).empty();
}

void Integrator::fail(Outcome outcome, double h) {
  const auto failure = [&](Cause cause, int index = -1) { return StepFailure(cause, state_.t, h, index); };
  if (singularities_.beginsNear(1e-6)) throw failure(Cause::Singular);
  int fastest = 0;
  for (int i = 0; i < work_.dae.size(); ++i) {
    const auto size = [&](int at) { return std::abs(state_.x[at]) * work_.scales.rootWeight(at); };
    if (size(i) > size(fastest)) fastest = i;
  }
  const double gain = std::abs(state_.x[fastest]) * work_.scales.rootWeight(fastest) / typicalLiveliness_;
  if (steps_ > 0 && gain > 100) throw failure(Cause::BlowUp, fastest);
  if (outcome == Outcome::NotFinite) throw failure(Cause::NotFinite);
  if (settings_.step) throw failure(Cause::NoConvergence);
  throw failure(kinks_ && (crawlKinks_ > 10 || outcome == Outcome::Diverged || isNearKink())
                    ? Cause::Chatter
                    : Cause::Stalled);
}

const State* Integrator::stepAside(double t) {
  if (!aside_) aside_ = std::make_unique<SideStep>(work_);
  return aside_->take(chooser_, lastStep(), t);
}

}  // namespace vinculum
