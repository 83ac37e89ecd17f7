#include "core/ivp/phases/phases.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/ivp/phases/friction_loss.h"
#include "core/ivp/phases/guard_finder.h"
#include "core/ivp/phases/slip_watch.h"

namespace vinculum {
namespace {

// A start is typed with some digits, whatever the tolerance.
constexpr double leastOverlap = 1e-9;
// A roster keeps points that have opened, which may close again, until they outnumber the closed ones by this
// many.
constexpr std::size_t mostIdleInRoster = 24;
// Parts of the run: a time in which the motion changes little, if no step has shown a shorter one;
// and times after which an instant is still the one before, if a guard had stood on its bound, or in any
// case.
constexpr double quietTime = 1e-3;
constexpr double tieTime = 1e-5;
constexpr double standstillTime = 1e-10;
// A step is at most this multiple of what was used of the last, since a far shorter phase would be lost in
// the rounding of its polynomial. The others bound that from below, by the time so far and by its rounding.
constexpr double stepGrowth = 30;
constexpr double shortestLastStep = 1e-7;
constexpr double resolutionOfTime = 1e-12;
// After so many instants in one, the bands widen by this factor, up to a millionfold. An impact is progress,
// so many more may follow one another, as in a cluster that collapses.
constexpr int instantsBeforeWidening = 8;
constexpr double widening = 10;
constexpr double widestSlack = 1e6;
constexpr int mostInstantsInOne = 100000;

}  // namespace

struct Phases::Implementation {
  /// What lasts for one phase, beside its integrator.
  struct Watches {
    Watches(Implementation& run, const RosterDae* roster)
        : forces(*run.gauge, run.phase, roster, run.transition->builder()),
          guards(*run.gauge, run.phase, forces, *run.integrator),
          slips(*run.gauge, run.phase, *run.transition, forces, guards, run.integrator->state()) {}

    PhaseForces forces;
    Guards guards;
    SlipWatch slips;
  };

  Implementation(const NonsmoothDae& nonsmooth, std::span<const double> values, const Settings& given)
      : system(nonsmooth),
        parameters(values.begin(), values.end()),
        settings(given),
        finder(system.gapFeatures()) {
    if (system.sites().empty()) return;
    gauge.emplace(system, parameters, settings);
    transition.emplace(*gauge, parameters);
  }

  /// Takes nothing for granted of how the sites act.
  void beginAfresh(State state) {
    instant = {};
    if (gauge) {
      phase = {.modes = std::vector<SiteMode>(gauge->siteCount())};
      instant = transition->cross(state, phase, {}, timeScale());
      instant.continuesLast = !integrator;
    }
    enter(std::move(state));
  }

  double timeScale() const {
    const double quiet = quietTime * spanOf(settings);
    return lastStep > 0 ? std::min(quiet, lastStep) : quiet;
  }

  void chooseRoster() {
    Roster needed;
    for (const int site : phase.closed) {
      if (system.sites()[site].kind != Site::Kind::Friction) needed.sites.insert(site);
    }
    for (const Phase::Share& share : phase.shares) needed.couplings.emplace(share.site, share.source);
    isIdeal = needed.sites.empty() && system.startsIdeal();
    if (isIdeal) return;
    if (roster && roster->roster.sites.size() <= 2 * needed.sites.size() + mostIdleInRoster) {
      needed.sites.insert(roster->roster.sites.begin(), roster->roster.sites.end());
      needed.couplings.insert(roster->roster.couplings.begin(), roster->roster.couplings.end());
    }
    if (!roster || needed != roster->roster) roster = system.with(needed);
  }

  std::vector<double> parametersOfPhase() const {
    std::vector<double> values = parameters;
    values.resize(roster->dae->dae().parameters.size(), 0);
    for (const int site : phase.closed) {
      const SiteMode& mode = phase.modes[site];
      double* const own = &values[roster->places[site].parameter];
      if (system.sites()[site].kind == Site::Kind::Kink) own[RosterDae::IsHeld] = 1;
      if (!mode.slips()) continue;
      own[RosterDae::IsTurning] = mode.regime == Regime::Turning ? 1 : 0;
      own[RosterDae::Coefficient] = phase.coefficients[site];
      std::ranges::copy(mode.direction, own + RosterDae::FirstDirection);
    }
    for (const auto& [site, source, row, weight] : phase.shares)
      values[roster->couplings.at({site, source}) + row] = weight;
    return values;
  }

  ActiveSet activeSet() const {
    const int count = roster->dae->constraintCount();
    ActiveSet active{std::vector(count, false), phase.multipliers};
    std::fill_n(active.acts.begin(), system.ideal().constraintCount(), true);
    active.multipliers.resize(count, 0);
    for (const auto& [site, row, multiplier] : phase.holds) {
      if (!phase.modes[site].isClosed()) continue;
      active.acts[roster->places[site].constraint + row] = true;
      active.multipliers[roster->places[site].constraint + row] = multiplier;
    }
    if (roster->dae->isLinearInMultipliers()) active.multipliers.clear();
    return active;
  }

  void findContactStates() {
    contactStates.assign(system.contacts().size(), openState);
    for (const int site : phase.closed) {
      if (site < system.firstPoint()) continue;
      int& state = contactStates[system.sites()[site].contact];
      const bool grips = gauge->tangents(site) > 0 && !phase.modes[site].slips();
      state = grips && state != closedState ? stuckState : closedState;
    }
  }

  void enter(State state) {
    const std::shared_ptr<const RosterDae> inUse = roster;
    chooseRoster();
    findContactStates();
    loss.endAt(state.t);
    loss.add(instant.loss);
    lastInstant = lastKink = state.t;
    std::unique_ptr<Integrator> next =
        isIdeal ? std::make_unique<Integrator>(system.ideal(), parameters, settings, std::move(state),
                                               ActiveSet(), integrator.get())
                : std::make_unique<Integrator>(*roster->dae, parametersOfPhase(), settings, std::move(state),
                                               activeSet(), integrator.get());
    if (integrator) earlier = counts();
    watches.reset();
    integrator = std::move(next);
    boundary.reset();
    if (gauge) watches.emplace(*this, isIdeal ? nullptr : roster.get());
  }

  Counts counts() const {
    const Workspace& work = integrator->workspace();
    return {earlier.steps + integrator->steps(), earlier.rejected + integrator->rejected(),
            earlier.iterations + work.iterations, earlier.factorisations + work.factorisations};
  }

  double longestStepFrom(double time) const {
    return stepGrowth * std::max(lastStep, shortestLastStep * (time - settings.start)) +
           resolutionOfTime * std::abs(time);
  }

  double stepLimit() const {
    if (!watches) return HUGE_VAL;
    const double limit = watches->slips.limit(isExplicit(settings.method));
    if (settings.step || watches->guards.count() == 0 || !(lastStep > 0)) return limit;
    return std::min(limit, integrator->state().t + longestStepFrom(integrator->state().t));
  }

  void step() {
    try {
      integrator->step(stepLimit());
    } catch (const StepFailure& failure) {
      const int jam = gauge ? transition->findJam(integrator->state(), phase) : -1;
      if (jam >= 0) throw ContactFailure(ContactFailure::Cause::Paradox, failure.time, jam);
      throw;
    }
    if (!watches) return;
    const StepView taken = integrator->lastStep();
    boundary = finder.find(*integrator, watches->guards);
    if (const double used = (boundary ? boundary->state.t : taken.to.t) - taken.from.t; used > 0)
      lastStep = used;
    // Without a trigger, the phase goes on from the step's start with a shorter one.
    if (boundary && !settings.step && boundary->state.t > taken.from.t &&
        taken.to.t - taken.from.t > stepGrowth * longestStepFrom(taken.from.t))
      boundary = {taken.from};
    loss.addStep(*gauge, phase, watches->forces, watches->guards, taken,
                 boundary ? boundary->state.t : taken.to.t);
    if (boundary) return;
    if (watches->guards.count() > 0 || integrator->isOnKink()) gauge->measure(taken.to);
    std::vector<Trigger> triggers = watches->slips.follow(taken.to);
    if (integrator->isOnKink()) findRestingKinks(triggers);
    if (!triggers.empty()) boundary = {taken.to, std::move(triggers)};
  }

  /// A flight from a kink and back reaches about a quarter of its speed times its time.
  void findRestingKinks(std::vector<Trigger>& triggers) {
    const double now = integrator->state().t;
    const double flight = now - std::exchange(lastKink, now);
    for (int site = 0; site < system.firstPoint(); ++site) {
      if (system.sites()[site].kind != Site::Kind::Kink || phase.modes[site].isClosed()) continue;
      const double height = std::abs(gauge->kinkRate(site)) * flight / 4;
      gauge->includeGap(site, height);
      if (std::max(height, std::abs(gauge->gap(site)[0])) <= gauge->gapTolerance(site))
        triggers.push_back({site, Trigger::Kind::Rest});
    }
  }

  void cross() {
    State state = boundary->state;
    if (boundary->triggers.empty()) {
      instant = {.continuesLast = state.t == lastInstant};
      return enter(std::move(state));
    }
    const Trigger trigger = boundary->triggers.front();
    const double elapsed = (state.t - lastInstant) / spanOf(settings);
    try {
      instant = transition->cross(state, phase, boundary->triggers, timeScale());
    } catch (const ContactFailure&) {
      // So near a bound, rounding may hide the modes beyond it. A little further on they are clear.
      if (trigger.kind != Trigger::Kind::Force || gauge->slack >= widestSlack) throw;
      gauge->slack *= widening;
      instant = {.continuesLast = true};
      return enter(boundary->state);
    }
    instant.continuesLast =
        elapsed <= (boundary->wasClear || trigger.kind == Trigger::Kind::Gap ? standstillTime : tieTime);
    if (elapsed > standstillTime) {
      instantsInOne = 0;
      gauge->slack = 1;
    } else if (++instantsInOne % instantsBeforeWidening == 0 && instant.impacts.empty()) {
      gauge->slack *= widening;
    }
    if (gauge->slack > widestSlack || instantsInOne > mostInstantsInOne)
      throw ContactFailure(ContactFailure::Cause::Chatter, state.t, trigger.site);
    enter(std::move(state));
  }

  const NonsmoothDae& system;
  const std::vector<double> parameters;
  const Settings settings;
  std::optional<SiteGauge> gauge;
  std::optional<Transition> transition;
  GuardFinder finder;
  FrictionLoss loss;

  Phase phase;
  Instant instant;
  std::vector<int> contactStates;
  std::shared_ptr<const RosterDae> roster;
  bool isIdeal = true;
  std::unique_ptr<Integrator> integrator;
  std::optional<Watches> watches;
  std::optional<Boundary> boundary;

  Counts earlier;
  double lastInstant = 0, lastKink = 0, lastStep = 0;
  int instantsInOne = 0;
};

void refuseOverlap(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings,
                   const State& state) {
  if (system.contacts().empty()) return;
  SiteGauge gauge(system, parameters, settings);
  gauge.measure(state);
  const double allowed = std::max(1.0, leastOverlap / gauge.tolerance());
  for (int site = system.firstPoint(); site < gauge.siteCount(); ++site) {
    const double gap = gauge.gap(site)[0];
    if (gauge.presence(site) > 0 && !(gap >= -allowed * gauge.gapTolerance(site)))
      throw ContactFailure(ContactFailure::Cause::Overlap, state.t, site, -gap);
  }
}

bool separate(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings,
              State& state) {
  if (system.contacts().empty()) return false;
  SiteGauge gauge(system, parameters, settings);
  const std::vector<double> before = state.y;
  Collisions(gauge, parameters).separate(state);
  return state.y != before;
}

Phases::Phases(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings,
               State start, double dissipated)
    : implementation_(std::make_unique<Implementation>(system, parameters, settings)) {
  if (!system.contacts().empty()) implementation_->transition->separate(start);
  implementation_->beginAfresh(std::move(start));
  implementation_->loss.add(dissipated);
}

Phases::~Phases() = default;

Integrator& Phases::integrator() {
  return *implementation_->integrator;
}

Phases::Counts Phases::counts() const {
  return implementation_->counts();
}

bool Phases::finished() const {
  return !isAtBoundary() && implementation_->integrator->finished();
}

void Phases::step() {
  implementation_->step();
}

const State& Phases::reached() const {
  return isAtBoundary() ? implementation_->boundary->state : implementation_->integrator->state();
}

bool Phases::isAtBoundary() const {
  return implementation_->boundary.has_value();
}

void Phases::cross() {
  implementation_->cross();
}

void Phases::restart(State state, double loss) {
  Implementation& run = *implementation_;
  run.beginAfresh(std::move(state));
  run.loss.add(loss);
}

const Instant& Phases::instant() const {
  return implementation_->instant;
}

const std::vector<SiteMode>& Phases::modes() const {
  return implementation_->phase.modes;
}

const std::vector<int>& Phases::contactStates() const {
  return implementation_->contactStates;
}

bool Phases::hasFriction(int site) const {
  const SiteGauge& gauge = *implementation_->gauge;
  return gauge.site(site).kind == Site::Kind::Point ? gauge.tangents(site) > 0 : gauge.countedBound(site) > 0;
}

void Phases::findForces(PointSolver& point, int lane, std::vector<SiteForce>& forces) {
  Implementation& run = *implementation_;
  forces.assign(run.phase.modes.size(), {});
  if (run.phase.closed.empty()) return;
  run.watches->forces.read(point, lane);
  run.watches->forces.correctMultipliers(point, lane);
  for (const int site : run.phase.closed) forces[site] = run.watches->forces.force(site);
}

double Phases::dissipated(double time) const {
  return implementation_->loss.at(time);
}

}  // namespace vinculum
