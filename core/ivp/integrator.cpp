#include "core/ivp/integrator.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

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

}  // namespace

struct Integrator::Aside {
  explicit Aside(const Workspace& main) : work(main.dae, main.parameters) {
    work.baumgarteDamping = main.baumgarteDamping;
  }

  Workspace work;
  std::unique_ptr<Stepper> stepper;
  Method method = Method::Auto;
  State from, to;
};

double Integrator::gridPoint(double start, double spacing, double index, double end) {
  const double point = start + index * spacing;
  return point > end - std::max(1e-9 * spacing, 4 * epsilon * std::abs(point)) ? end : point;
}

Integrator::Integrator(const CompiledDae& dae, std::span<const double> parameters, const Settings& settings,
                       State start)
    : settings_(completed(settings)),
      work_(dae, parameters),
      chooser_(dae, settings_),
      state_(std::move(start)) {
  work_.begin(state_);
  other_ = state_;
  startTime_ = crawlStart_ = detourEnd_ = state_.t;
  startLiveliness_ = work_.scales.liveliest();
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
  if (dae.switchCount() > 0) kinks_.emplace(work_);
  control_.restart(largestStep() / 8);
}

void Integrator::changeMethod() {
  // The last step's stages stay in use until the next is taken.
  if (stepper_.get() == taken_) retired_ = std::move(stepper_);
  stepper_ = makeStepper(work_, chooser_.method(), chooser_.stages(), settings_);
  if (estimator_) estimator_->forget();
}

// Without a bound, the steps of a quiet start could grow until they pass over a later push unseen.
double Integrator::largestStep() const {
  return spanOf(settings_) / (work_.dae.dependsOnTime() || work_.dae.switchCount() > 0 ? 100 : 4);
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
  guardAgainstVibrations(settings_.step ? *settings_.step : std::min(control_.proposal(), largestStep()));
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
    independence_ = work_.point.leastIndependence();
    work_.scales.tryStages(stepper_->stages(), stepper_->basis().count);
  } else {
    work_.scales.include(state_);
  }
  return outcome;
}

bool Integrator::endsNearSingularity(double nearness) const {
  return independence_ < nearness * usualIndependence_ && other_.t < settings_.end &&
         startIndependence_ > independence_ && stepper_->projection() != Projection::None;
}

// Such a stage leaves its multipliers all but undetermined, and the iteration in far more noise than usual.
bool Integrator::hasStageOnSingularity() const {
  return stepper_->leftOver() > std::max(1e-9, 1e3 * usualLeftOver_) &&
         independence_ < 0.5 * usualIndependence_ && other_.t - state_.t > 0.1 * lastStep_;
}

void Integrator::accept() {
  work_.scales.commit();
  work_.scales.follow(other_, other_.t - state_.t);
  if (stepper_->knowsNoise()) {
    // The noise of a short step is larger, and must not stay.
    const double shortness = settings_.step ? 1 : (other_.t - state_.t) / largestStep();
    work_.scales.allowFor(stepper_->noise(), shortness / std::max(1e-9, settings_.tolerance.value_or(0)),
                          true);
  }
  std::swap(state_, other_);
  ++steps_;
  typicalLiveliness_ +=
      (work_.scales.liveliest() - typicalLiveliness_) * (state_.t - other_.t) / (state_.t - startTime_);
  taken_ = stepper_.get();
  startIndependence_ = independence_;
  usualLeftOver_ = stepper_->leftOver();
  lastStep_ = state_.t - other_.t;
  usualIndependence_ = std::max(usualIndependence_, independence_);
  if (work_.redundancy.droppedCount() > 0 && stepper_->projection() == Projection::Full) {
    if (kinks_) {
      work_.point.load(state_);
      work_.point.factor();
    }
    work_.redundancy.review();
  }
}

Integrator::Verdict Integrator::judgeRedundancy(double& end) {
  Redundancy& redundancy = work_.redundancy;
  const int dropped = redundancy.droppedCount();
  if (dropped == 0 || stepper_->projection() != Projection::Full) return Verdict::Accept;
  const double h = end - state_.t;
  // A rank that rises after a start from rest shows that the start was singular, with no branch to prefer.
  const auto selectAt = [&](const State& state) {
    const int leftOut = redundancy.dropped().back();
    work_.point.load(state);
    redundancy.select();
    if (startLiveliness_ == 0 && redundancy.droppedCount() < dropped) {
      throw StepFailure(Cause::NotUnique, startTime_, h, leftOut);
    }
  };
  if (startLiveliness_ == 0 && steps_ < 8) {
    selectAt(other_);
    work_.point.evaluate();
  }
  if (redundancy.worstViolation(h, work_.rounding).first < 1e-7) return Verdict::Accept;
  work_.survey(other_);
  work_.point.load(other_);
  work_.projector.project(Projection::None, h);
  const auto [violation, constraint] = redundancy.worstViolation(h, work_.rounding);
  if (violation < 1e-7) return Verdict::Accept;

  // A constraint that was left out has come to matter, before this step or within it.
  const std::vector<Lanes> used = work_.point.mask();
  selectAt(state_);
  stepper_->forget();
  const auto same = [](const Lanes& a, const Lanes& b) { return a[0] == b[0]; };
  if (!std::equal(used.begin(), used.end(), work_.point.mask().begin(), same)) return Verdict::Retry;
  if (violation > 1e-4 && h > 1e3 * epsilon * std::abs(end)) {
    end = state_.t + h * std::max(1e-3, 3e-5 / violation);
    if (end - state_.t > 1e-12 * largestStep()) return Verdict::Retry;
  }
  selectAt(other_);
  if (redundancy.droppedCount() >= dropped) {
    if (violation < 1e-5) return Verdict::Accept;
    throw StepFailure(Cause::Conflict, state_.t, h, constraint);
  }
  // The step left a singular point, and was so short that its velocity tells the branch.
  if (!work_.projector.project(Projection::Full, h)) throw StepFailure(Cause::Singular, state_.t, h);
  work_.point.store(other_);
  return Verdict::Accept;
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
      if (onGrid && (endsNearSingularity(1e-8) || hasStageOnSingularity())) {
        split(endsNearSingularity(1e-8));
      } else if (judgeRedundancy(end) == Verdict::Accept) {
        break;
      }
    } else if (survey()) {
      // Stale rounding errors may have been to blame.
    } else if (onGrid && startIndependence_ < 0.1 * usualIndependence_) {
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

Integrator::Verdict Integrator::judgeKinks(double& end, int attempts) {
  const double h = end - state_.t;
  const double begin = 2 * kinkSlack_ / h;
  // Once a kink is known, look a little past the end too, to land on it without a tiny step.
  const double reach = landsOnKink_ && attempts < 8 ? 1.01 : 1;
  if (begin > 0.25) return Verdict::Accept;
  const StepView step{state_, other_, stepper_->stages(), stepper_->stageIntegrals()};
  const std::optional<double> kink = kinks_->find(stepper_->basis(), step, begin, reach);
  if (!kink) {
    landsOnKink_ = false;
    return Verdict::Accept;
  }
  landsOnKink_ = true;
  const double time = state_.t + *kink * h;
  if (time >= end && (time - end <= kinkSlack_ || time >= settings_.end)) return Verdict::Accept;
  if (attempts > 4) kinkSlack_ *= 4;
  end = std::max(time - kinkSlack_ / 2, state_.t + (time - state_.t) / 2);
  return Verdict::Retry;
}

std::vector<int> Integrator::crossKink(State& ahead) {
  if (steps_ > 0) {
    PointSolver& point = work_.point;
    Lanes integral;
    const double reach = 3 * kinkSlack_;
    taken_->basis().interpolate(lastStep(), broadcast(1 + reach / (state_.t - other_.t)), point.y(),
                                point.z(), integral);
    ahead.t += reach;
    for (int i = 0; i < work_.dae.size(); ++i) {
      ahead.y[i] = point.y()[i][0];
      ahead.x[i] = point.z()[i][0];
    }
  }
  return kinks_->touching(state_, ahead);
}

void Integrator::controlledStep() {
  const double remaining = settings_.end - state_.t;
  double h = std::min(control_.proposal(), largestStep());
  const double wanted = h;
  if (h < remaining && 2 * h > remaining) h = remaining < 1.05 * h ? remaining : remaining / 2;
  double end = h >= remaining ? settings_.end : state_.t + h;
  const double least = std::max(64 * epsilon * std::abs(state_.t), 1e-18 * largestStep());
  kinkSlack_ =
      std::max({landsOnKink_ ? kinkSlack_ : 0, std::max(1e-3 * *settings_.tolerance, 1e-13) * h, least});
  landsOnKink_ = kinkAhead_ && *kinkAhead_ < end;
  if (landsOnKink_) end = state_.t + 0.995 * (*kinkAhead_ - state_.t);
  kinkAhead_.reset();

  Outcome outcome = Outcome::Converged;
  double error = 0;
  bool shrunk = false;
  int avoidances = 0;
  for (int attempts = 0, kinkAttempts = 0;; ++attempts, ++rejected_) {
    h = end - state_.t;
    if ((h < least && end < settings_.end) || attempts > 200) fail(outcome, h);
    if (attempts == 2) survey();
    outcome = attempt(end);
    if (outcome != Outcome::Converged) {
      end = state_.t + (outcome == Outcome::Diverged ? control_.afterDivergence(h) : h / 2);
      shrunk = true;
      continue;
    }
    if (judgeRedundancy(end) == Verdict::Retry) continue;
    if (kinks_ && judgeKinks(end, kinkAttempts++) == Verdict::Retry) continue;
    error = estimator_->estimate(*stepper_, state_, other_);
    if (!(error <= 1)) {
      // From rest, only a step that was too long can tell how large the motion will be.
      if (work_.scales.liveliest() > 100 * typicalLiveliness_ && attempts < 3) work_.scales.takeHint();
      end = state_.t + StepControl::afterRejection(h, error, estimator_->order());
      shrunk = true;
      landsOnKink_ = false;
    } else if (avoidances < 3 && !landsOnKink_ && (endsNearSingularity(1e-4) || hasStageOnSingularity())) {
      ++avoidances;
      end = state_.t + 0.8 * h;
    } else {
      break;
    }
  }
  // The iteration slows near a singular point, but shorter steps would only creep up to it.
  const bool isApproachingSingularity =
      independence_ < 0.5 * startIndependence_ && independence_ < 0.1 * usualIndependence_;
  accept();
  estimator_->accept();
  planNextStep(
      {h, error, estimator_->order(), isApproachingSingularity ? 0 : stepper_->contraction(), shrunk},
      wanted);
  watchForCrawl(h);
}

void Integrator::planNextStep(const StepControl::Report& report, double wanted) {
  const bool limitedByIteration = control_.afterAcceptance(report);
  if (landsOnKink_) {
    stepper_->forget();
    estimator_->forget();
    ++crawlKinks_;
    control_.restart(report.wasShortened ? report.h : std::max(report.h, wanted));
  } else if (kinks_ && control_.divergedNear(report.h)) {
    // A step across a jump may have no solution at all, so the kink is sought from before it.
    const std::optional<double> kink = kinks_->find(taken_->basis(), lastStep(), 1, 2);
    if (kink && (*kink - 1) * report.h > 4 * kinkSlack_) kinkAhead_ = other_.t + *kink * report.h;
  }
  if (finished() || !chooser_.observe(state_.t, report.h, limitedByIteration)) return;
  changeMethod();
  control_.restart(chooser_.cheapStep());
}

void Integrator::watchForCrawl(double h) {
  if (++crawl_ < crawlSteps) return;
  // At this pace the run would take some 1e11 steps.
  if (state_.t - crawlStart_ < 1e-6 * largestStep()) fail(Outcome::Converged, h);
  crawl_ = crawlKinks_ = 0;
  crawlStart_ = state_.t;
}

void Integrator::fail(Outcome outcome, double h) {
  const auto failure = [&](Cause cause, int index = -1) { return StepFailure(cause, state_.t, h, index); };
  if (startIndependence_ < 1e-6 * usualIndependence_) throw failure(Cause::Singular);
  int fastest = 0;
  for (int i = 0; i < work_.dae.size(); ++i) {
    const auto size = [&](int at) { return std::abs(state_.x[at]) * work_.scales.rootWeight(at); };
    if (size(i) > size(fastest)) fastest = i;
  }
  const double gain = std::abs(state_.x[fastest]) * work_.scales.rootWeight(fastest) / typicalLiveliness_;
  if (steps_ > 0 && gain > 100) throw failure(Cause::BlowUp, fastest);
  if (outcome == Outcome::NotFinite) throw failure(Cause::NotFinite);
  if (settings_.step) throw failure(Cause::NoConvergence);
  throw failure(kinks_ && (crawlKinks_ > 10 || outcome == Outcome::Diverged) ? Cause::Chatter
                                                                             : Cause::Stalled);
}

const State* Integrator::stepAside(double t) {
  if (!aside_) aside_ = std::make_shared<Aside>(work_);
  Aside& aside = *aside_;
  if (aside.from.y.empty() || aside.from.t != other_.t) {
    aside.from = other_;
    aside.work.begin(aside.from);
    aside.work.scales.include(state_);
    aside.to = aside.from;
  }
  if (aside.method != chooser_.method() || aside.work.dampsVibrations != work_.dampsVibrations) {
    aside.method = chooser_.method();
    aside.work.dampsVibrations = work_.dampsVibrations;
    aside.stepper = makeStepper(aside.work, aside.method, chooser_.stages(), settings_);
  }
  aside.work.frequency = work_.frequency;
  aside.to.t = t;
  const bool converged =
      t > aside.from.t && aside.stepper->attempt(aside.from, aside.to) == Outcome::Converged;
  return converged ? &aside.to : nullptr;
}

}  // namespace vinculum
