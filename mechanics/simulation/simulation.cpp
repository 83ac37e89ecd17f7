#include "mechanics/simulation/simulation.h"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "core/ivp/kinks/sampling.h"
#include "core/linear/matrix.h"
#include "mechanics/simulation/contact_log.h"
#include "mechanics/simulation/event_finder.h"
#include "mechanics/simulation/resets.h"
#include "mechanics/simulation/run_warnings.h"
#include "mechanics/system/compiled_mechanism.h"
#include "mechanics/system/messages.h"

namespace vinculum {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr int defaultRowIntervals = 1000;
// Progress is told after steps that have had this many coordinates in all.
constexpr std::size_t progressInterval = 1000;
// This part of a step and of the time from a corner, every formula is surely on one branch.
constexpr double besideCorner = 2e-9;
constexpr double resolutionOfTime = 64 * epsilon;
// A landing falls short of a kink by less than this part of the tolerance times the run.
constexpr double shortOfKink = 1e-4;

const Settings& validated(const Settings& settings) {
  validate(settings);
  return settings;
}

/// The model's events, and then one for each jump. A reset or a jump that changes the run ends the search.
std::vector<Event> eventsToFind(const System& system) {
  std::vector<Event> events = system.model().events;
  for (Event& event : events) event.stops = event.stops || !event.resets.empty();
  for (const Jump& jump : system.compiled().jumps) {
    events.push_back(jump.event);
    events.back().stops = jump.kind == Jump::Kind::Corner || jump.kind == Jump::Kind::OfConstraint;
  }
  return events;
}

}  // namespace

void validate(const Settings& settings) {
  const auto require = [](bool holds, const std::string& message) {
    if (!holds) throw Error(Failure::Input, message);
  };
  require(std::isfinite(settings.start), "start must be a finite number");
  require(settings.end >= settings.start,
          fmt::format("end = {} is before start = {}; it must be later", settings.end, settings.start));
  require(!settings.step || !settings.tolerance, "give either step or tolerance, not both");
  require(std::isfinite(settings.end) || settings.step || settings.sample,
          "a run without an end needs a sample or a step");
  require(!settings.stages || (*settings.stages >= 1 && *settings.stages <= laneCount),
          fmt::format("stages = {}; it must be from 1 to {}", settings.stages.value_or(0), laneCount));
  if (settings.tolerance) {
    require(*settings.tolerance > 0 && *settings.tolerance < 1,
            fmt::format("tolerance = {}; it must be greater than 0 and less than 1", *settings.tolerance));
  }
  const double reach =
      std::max(std::abs(settings.start), std::isfinite(settings.end) ? std::abs(settings.end) : 0);
  for (const auto& [name, spacing] :
       {std::pair("step", settings.step), std::pair("sample", settings.sample)}) {
    if (!spacing) continue;
    require(*spacing > 0 && std::isfinite(*spacing),
            fmt::format("{} = {}; it must be greater than 0", name, *spacing));
    require(*spacing > 1e-13 * reach,
            fmt::format("{} = {} is lost in the rounding of times as large as {}; make it larger", name,
                        *spacing, reach));
  }
}

struct Simulation::Implementation {
  Implementation(std::shared_ptr<const System> mechanism, const Settings& given, std::vector<double> values,
                 const Frame* from)
      : system(std::move(mechanism)),
        nonsmooth(*system->compiled().nonsmooth),
        settings(validated(given)),
        parameters(values.empty() ? std::vector(system->parameters()) : std::move(values)),
        start(from != nullptr ? findStartNear(*system, parameters, *from)
                              : findStart(*system, parameters, settings.start)),
        spacing(settings.sample
                    ? *settings.sample
                    : settings.step.value_or((settings.end - settings.start) / defaultRowIntervals)) {
    start.frame.energyError = from != nullptr ? from->energyError : 0;
    referenceEnergy = start.frame.energy - start.frame.energyError;
    inUsersTerms([&] {
      phases.emplace(nonsmooth, parameters, settings, stateOf(system->model(), start.frame),
                     from != nullptr ? from->dissipated : 0);
    });
    log.emplace(*system, *phases, settings.end);
    beginPhase();
    if (!nonsmooth.sites().empty() || !nonsmooth.startsIdeal())
      builder->build(phases->reached(), start.frame);
    start.frame.dissipated = phases->dissipated(start.frame.time);
    if (nonsmooth.typedFrictions().hasLoneEquality()) warnOnce("equality", adviceOnEquality);
    if (std::vector<Event> all = eventsToFind(*system); !all.empty())
      events.emplace(*system, std::move(all), parameters, start.frame);
    if (spacing > 0) rowIndex = std::floor((start.frame.time - settings.start) / spacing + 1e-6);
    rows[0] = start.frame;
    lastRowTime = start.frame.time;
    include(start.frame.energyError, start.frame.driftPosition, start.frame.driftVelocity);
  }

  bool finished() const { return stop || (ending.empty() && phases->finished()); }
  /// How far the last step is the motion.
  double reached() const {
    return stop ? stop->time : ending.empty() ? phases->reached().t : ending.front().frame.time;
  }

  template <typename Action>
  void inUsersTerms(const Action& action) {
    try {
      action();
    } catch (const StepFailure& failure) {
      throw Error(Failure::Numerics, describe(failure, *system, settings));
    } catch (const ContactFailure& failure) {
      throw errorOf(failure, *system);
    }
  }

  void warnOnce(const std::string& topic, const std::string& sentence) {
    warnings.try_emplace(topic, sentence);
  }

  /// After the phases have passed an instant.
  void beginPhase() {
    builder.emplace(nonsmooth, *phases);
    builder->referenceEnergy = referenceEnergy;
    const Instant& instant = phases->instant();
    const double now = phases->reached().t;
    if (instant.ambiguous >= 0) warnOnce("ambiguous", adviceOnAmbiguity(*system, instant.ambiguous, now));
    if (instant.staleShares >= 0) warnOnce("shares", adviceOnShares(*system, instant.staleShares, now));
    if (system->model().contacts.empty() && system->model().jointFrictions.empty()) return;
    builder->build(phases->reached(), current);
    for (const auto& [site, impulse] : instant.impulses) {
      current.contact[placeOfImpulse(nonsmooth, site)] += impulse;
      impulsesSinceRow[placeOfImpulse(nonsmooth, site)] += impulse;
    }
    log->record(current, summary.events);
  }

  void include(double energyError, double driftPosition, double driftVelocity) {
    summary.maxEnergyError = std::max(summary.maxEnergyError, std::abs(energyError));
    summary.maxDriftPosition = std::max(summary.maxDriftPosition, driftPosition);
    summary.maxDriftVelocity = std::max(summary.maxDriftVelocity, driftVelocity);
  }

  void include(const State& state) {
    include(state.monitor - referenceEnergy - state.integral, state.positionDrift, state.velocityDrift);
  }

  /// Takes one step, and more until the time is reached or the run ends.
  void stepTo(double time) {
    const struct Stopwatch {
      double& total;
      Clock::time_point begin = Clock::now();
      ~Stopwatch() { total += std::chrono::duration<double>(Clock::now() - begin).count(); }
    } stopwatch{summary.seconds};
    do {
      inUsersTerms([&] { step(); });
    } while (!finished() && reached() < time - 4 * epsilon * std::abs(time));
  }

  void step() {
    if (keepGoing && (sinceProgress += start.frame.position.size()) > progressInterval) {
      sinceProgress = 0;
      if (!keepGoing(reached()))
        throw Error(Failure::Interrupted, fmt::format("interrupted at t = {:.10g}", reached()));
    }
    if (!ending.empty()) {
      passEnding();
    } else if (phases->isAtBoundary()) {
      cross();
    }
    if (finished()) return;
    phases->step();
    // A step among contacts can take long however few its coordinates.
    if (!phases->contactStates().empty()) sinceProgress += progressInterval;
    if (events) findEvents();
    if (!stop && ending.empty() && !phases->isAtBoundary()) include(phases->reached());
  }

  /// A step that lands on a kink ends just short of it, and no step can pass a corner.
  double searchEnd() {
    const double end = phases->reached().t;
    const auto isCorner = [](const Jump& jump) {
      return jump.kind == Jump::Kind::Corner || jump.kind == Jump::Kind::OfConstraint;
    };
    if (phases->isAtBoundary() || !phases->integrator().isOnKink() ||
        std::ranges::none_of(system->compiled().jumps, isCorner))
      return end;
    return std::min(
        end + shortOfKink * settings.tolerance.value_or(Integrator::defaultTolerance) * spanOf(settings),
        settings.end);
  }

  /// Whether the events that ended the last step fall on the end of its phase.
  bool endsWithPhase() {
    const StepView last = phases->integrator().lastStep();
    const double time = ending.front().frame.time;
    return phases->isAtBoundary() && phases->reached().t - time <= besideCorner * (last.to.t - last.from.t) +
                                                                       resolutionOfTime * std::abs(time);
  }

  void cross() {
    phases->cross();
    beginPhase();
    if (events) events->passInstant();
    include(phases->reached());
  }

  void findEvents() {
    std::vector<EventFinder::Found> found;
    const bool ends = events->search(phases->integrator(), *builder, searchEnd(), found);
    const double last = ends ? found.back().frame.time : HUGE_VAL;
    for (EventFinder::Found& one : found) {
      if (one.frame.time < last) {
        record(one.event, std::move(one.frame));
      } else {
        ending.push_back(std::move(one));
      }
    }
    // A plain stop needs nothing that the rows before it still use.
    const auto isPlain = [&](const EventFinder::Found& one) {
      return one.event < system->model().events.size() && system->model().events[one.event].resets.empty();
    };
    if (ends && std::ranges::all_of(ending, isPlain) && !endsWithPhase()) passEnding();
  }

  void record(std::size_t event, Frame frame) {
    const std::vector<Event>& own = system->model().events;
    if (event < own.size()) return summary.events.push_back({own[event].name, std::move(frame)});
    const Jump& jump = system->compiled().jumps[event - own.size()];
    if (jump.kind == Jump::Kind::OfConstraint) throw Error(Failure::Numerics, describe(jump, frame.time));
    if (jump.kind != Jump::Kind::Corner)
      warnOnce(fmt::format("jump {}", static_cast<int>(jump.kind)), describe(jump, frame.time));
  }

  /// Does what the events that ended the last step ask for.
  void passEnding() {
    const Model& model = system->model();
    std::vector<std::size_t> resetting;
    bool stops = false, isCorner = false;
    for (const auto& [event, frame] : ending) {
      if (event >= model.events.size()) {
        record(event, frame);
        isCorner =
            isCorner || system->compiled().jumps[event - model.events.size()].kind == Jump::Kind::Corner;
        continue;
      }
      stops = stops || model.events[event].stops;
      if (!model.events[event].resets.empty()) resetting.push_back(event);
    }
    Frame frame = ending.front().frame;
    if (isCorner && !stops) passCorner(frame);
    if (stops && resetting.empty() && endsWithPhase()) {
      cross();
      builder->build(phases->reached(), frame);
    }
    if (!resetting.empty()) {
      if (!resets) resets.emplace(*system, parameters);
      restartFrom(frame, resets->apply(resetting, frame), true);
    }
    for (const auto& one : std::exchange(ending, {})) {
      if (one.event < model.events.size()) record(one.event, frame);
    }
    include(frame.energyError, frame.driftPosition, frame.driftVelocity);
    if (stops) stop = std::move(frame);
  }

  /// On the corner itself a formula may have taken either branch, so the motion is taken from just before it
  /// and carried to just after.
  void passCorner(Frame& frame) {
    Integrator& integrator = phases->integrator();
    const StepView last = integrator.lastStep();
    const double lapse = besideCorner * (last.to.t - last.from.t) + resolutionOfTime * std::abs(frame.time);
    const double later = std::min(frame.time + lapse, settings.end);
    const State* before = integrator.stepAside(frame.time - lapse);
    if (before != nullptr || frame.time - lapse <= last.from.t)
      builder->build(before != nullptr ? *before : last.from, frame);
    Frame after = frame;
    after.time = later;
    const int n = static_cast<int>(frame.position.size());
    addMultiple(after.position.data(), frame.velocity.data(), later - frame.time, n);
    addMultiple(after.velocity.data(), frame.acceleration.data(), later - frame.time, n);
    restartFrom(frame, findStartNear(*system, parameters, after).frame, false);
  }

  /// Replaces the frame by the one from which the run goes on. The change of energy is work, so the energy
  /// error stays.
  void restartFrom(Frame& frame, const Frame& next, bool isDissipated) {
    State state = stateOf(system->model(), next);
    state.integral = next.energy - referenceEnergy - frame.energyError;
    phases->restart(std::move(state), isDissipated ? frame.energy - next.energy : 0);
    beginPhase();
    builder->build(phases->reached(), frame);
    events->restart(frame);
  }

  double rowTime(double index) const { return gridPoint(settings.start, spacing, index, settings.end); }

  /// Builds the next rows, which lie in one step. None are left when it builds none.
  void buildRows() {
    rowCount = nextRow = 0;
    if (lastRowTime >= (stop ? stop->time : settings.end)) return;
    const double first = rowTime(rowIndex + 1);
    const double slack = 4 * epsilon * std::abs(first);
    if (!finished() && reached() < first - slack) stepTo(first);

    std::array<double, laneCount> times{};
    while (rowCount < builder->batchSize() && rowTime(rowIndex + 1) < reached() - slack)
      times[rowCount++] = rowTime(++rowIndex);
    if (rowCount > 0) {
      builder->build(phases->integrator(), std::span(times).first(rowCount), rows.data());
    } else if (stop) {
      rows[rowCount++] = *stop;
    } else {
      buildReached(rows[rowCount]);
      rows[rowCount++].time = rowTime(++rowIndex);
    }
    for (const auto& [place, impulse] : impulsesSinceRow) rows[0].contact[place] = impulse;
    impulsesSinceRow.clear();
    lastRowTime = rows[rowCount - 1].time;
  }

  void buildReached(Frame& frame) {
    if (ending.empty()) return builder->build(phases->reached(), frame);
    frame = ending.front().frame;
  }

  std::shared_ptr<const System> system;
  const NonsmoothDae& nonsmooth;
  Settings settings;
  std::vector<double> parameters;
  Start start;
  double referenceEnergy = 0;  // less work done, at which the energy error is 0
  std::optional<Phases> phases;
  std::optional<FrameBuilder> builder;
  std::optional<ContactLog> log;
  std::optional<EventFinder> events;
  std::optional<Resets> resets;
  std::vector<EventFinder::Found> ending;  // the events that cut the last step short, until they are passed
  std::optional<Frame> stop;               // of the event that ended the run
  std::map<std::size_t, double> impulsesSinceRow;
  RunSummary summary;
  std::map<std::string, std::string> warnings;  // by topic
  RunWarnings doubts;
  std::function<bool(double)> keepGoing;
  std::size_t sinceProgress = 0;

  double spacing;
  double rowIndex = 0;  // of the last row built, on the grid
  double lastRowTime = 0;
  std::array<Frame, laneCount> rows;
  int rowCount = 1, nextRow = 0;
  Frame current;
};

Simulation::Simulation(std::shared_ptr<const System> system, const Settings& settings,
                       std::vector<double> parameters)
    : implementation_(
          std::make_unique<Implementation>(std::move(system), settings, std::move(parameters), nullptr)) {}

Simulation::Simulation(std::shared_ptr<const System> system, const Settings& settings,
                       std::vector<double> parameters, const Frame& from)
    : implementation_(
          std::make_unique<Implementation>(std::move(system), settings, std::move(parameters), &from)) {}

Simulation::~Simulation() = default;

const Start& Simulation::start() const {
  return implementation_->start;
}

void Simulation::onProgress(std::function<bool(double)> keepGoing) {
  implementation_->keepGoing = std::move(keepGoing);
}

const Frame* Simulation::nextRow() {
  Implementation& run = *implementation_;
  if (run.nextRow == run.rowCount) run.buildRows();
  return run.nextRow < run.rowCount ? &run.rows[run.nextRow++] : nullptr;
}

const Frame& Simulation::finish() {
  Implementation& run = *implementation_;
  if (!run.finished()) run.stepTo(run.settings.end);
  run.lastRowTime = run.settings.end;
  run.nextRow = run.rowCount;
  return current();
}

const Frame& Simulation::current() {
  Implementation& run = *implementation_;
  if (run.stop) return *run.stop;
  if (run.reached() == run.start.frame.time) return run.start.frame;
  run.buildReached(run.current);
  return run.current;
}

const RunSummary& Simulation::summary() const {
  RunSummary& summary = implementation_->summary;
  Integrator& integrator = implementation_->phases->integrator();
  summary.method = integrator.chooser().method();
  summary.stages = integrator.chooser().stages();
  summary.choice = integrator.chooser().explanation();
  const Phases::Counts counts = implementation_->phases->counts();
  summary.steps = counts.steps;
  summary.rejected = counts.rejected;
  summary.iterations = counts.iterations;
  summary.factorisations = counts.factorisations;

  summary.warnings.clear();
  for (const auto& [topic, sentence] : implementation_->warnings) summary.warnings.push_back(sentence);
  Implementation& run = *implementation_;
  for (std::string& sentence :
       run.doubts.of(*run.system, run.settings, run.start.frame, integrator, summary.maxEnergyError))
    summary.warnings.push_back(std::move(sentence));
  return summary;
}

std::vector<EventRecord> Simulation::takeEvents() {
  return std::exchange(implementation_->summary.events, {});
}

}  // namespace vinculum
