#include "mechanics/simulation/simulation.h"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "core/ivp/kinks/sampling.h"
#include "core/ivp/phases/sliding.h"
#include "mechanics/simulation/event_finder.h"
#include "mechanics/system/compiled_mechanism.h"
#include "mechanics/system/messages.h"

namespace vinculum {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr int defaultRowIntervals = 1000;

const Settings& validated(const Settings& settings) {
  validate(settings);
  return settings;
}

State stateOf(const Model& model, const Frame& frame) {
  return {.t = frame.time, .y = frame.position, .x = model.hamiltonian ? frame.momentum : frame.velocity};
}

void addCounts(RunSummary& summary, Integrator& integrator) {
  summary.steps += integrator.steps();
  summary.rejected += integrator.rejected();
  summary.iterations += integrator.workspace().iterations;
  summary.factorisations += integrator.workspace().factorisations;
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

/// A stretch of a run over which the same frictions stick.
struct Phase {
  Phase(const CompiledDae& motion, std::vector<int> sticking, std::span<const double> parameters,
        const Settings& settings, State start)
      : held(std::move(sticking)),
        integrator(motion.sliding(held), parameters, settings, std::move(start)),
        builder(integrator.workspace()) {
    builder.hiddenMultipliers = static_cast<int>(held.size());
  }

  std::vector<int> held;
  Integrator integrator;
  FrameBuilder builder;
};

struct Simulation::Implementation {
  Implementation(std::shared_ptr<const System> mechanism, const Settings& given, std::vector<double> values,
                 const Frame* from)
      : system(std::move(mechanism)),
        settings(validated(given)),
        parameters(values.empty() ? std::vector(system->parameters()) : std::move(values)),
        start(from != nullptr ? findStartNear(*system, parameters, *from)
                              : findStart(*system, parameters, settings.start)),
        phase(std::make_unique<Phase>(*system->compiled().motion, std::vector<int>(), parameters, settings,
                                      stateOf(system->model(), start.frame))),
        spacing(settings.sample
                    ? *settings.sample
                    : settings.step.value_or((settings.end - settings.start) / defaultRowIntervals)) {
    start.frame.energyError = from != nullptr ? from->energyError : 0;
    phase->builder.referenceEnergy = phase->integrator.state().monitor - start.frame.energyError;
    if (updatePhase()) phase->builder.build(phase->integrator.state(), start.frame);
    if (!system->model().events.empty()) events.emplace(*system, parameters, start.frame);
    if (spacing > 0) rowIndex = std::floor((start.frame.time - settings.start) / spacing + 1e-6);
    rows[0] = start.frame;
    lastRowTime = start.frame.time;
    include(start.frame.energyError, start.frame.driftPosition, start.frame.driftVelocity);
  }

  bool finished() const { return stop || phase->integrator.finished(); }

  /// Starts a new phase if a friction sticks or lets go here.
  bool updatePhase() {
    const CompiledDae& motion = *system->compiled().motion;
    Integrator& integrator = phase->integrator;
    std::vector<int> held = findHoldingSwitches(motion, phase->held, integrator);
    if (held == phase->held) return false;
    auto next = std::make_unique<Phase>(motion, std::move(held), parameters, settings, integrator.state());
    next->builder.referenceEnergy = phase->builder.referenceEnergy;
    next->integrator.workspace().scales.include(integrator.workspace().scales);
    addCounts(earlierPhases, integrator);
    phase = std::move(next);
    return true;
  }

  void include(double energyError, double driftPosition, double driftVelocity) {
    summary.maxEnergyError = std::max(summary.maxEnergyError, std::abs(energyError));
    summary.maxDriftPosition = std::max(summary.maxDriftPosition, driftPosition);
    summary.maxDriftVelocity = std::max(summary.maxDriftVelocity, driftVelocity);
  }

  /// Takes one step, and more until the time is reached or the run ends.
  void stepTo(double time) {
    const struct Stopwatch {
      double& total;
      Clock::time_point begin = Clock::now();
      ~Stopwatch() { total += std::chrono::duration<double>(Clock::now() - begin).count(); }
    } stopwatch{summary.seconds};
    do {
      if (phase->integrator.isOnKink() && phase->integrator.steps() > 0) updatePhase();
      step();
    } while (!finished() && phase->integrator.state().t < time - 4 * epsilon * std::abs(time));
  }

  void step() {
    Integrator& integrator = phase->integrator;
    const State& state = integrator.state();
    if (keepGoing && (sinceProgress += state.y.size()) > 1000) {
      sinceProgress = 0;
      if (!keepGoing(state.t))
        throw Error(Failure::Interrupted, fmt::format("interrupted at t = {:.10g}", state.t));
    }
    try {
      integrator.step();
    } catch (const StepFailure& failure) {
      throw Error(Failure::Numerics, describe(failure, *system, settings));
    }
    if (events && events->search(integrator, phase->builder, state.t, summary.events)) {
      stop = summary.events.back().frame;
      include(stop->energyError, stop->driftPosition, stop->driftVelocity);
    } else {
      include(state.monitor - phase->builder.referenceEnergy - state.integral, state.positionDrift,
              state.velocityDrift);
    }
  }

  double rowTime(double index) const { return gridPoint(settings.start, spacing, index, settings.end); }

  /// Builds the next rows, which lie in one step. None are left when it builds none.
  void buildRows() {
    rowCount = nextRow = 0;
    if (lastRowTime >= (stop ? stop->time : settings.end)) return;
    const double first = rowTime(rowIndex + 1);
    const double slack = 4 * epsilon * std::abs(first);
    if (!finished() && phase->integrator.state().t < first - slack) stepTo(first);
    auto& [held, integrator, builder] = *phase;
    const State& state = integrator.state();
    const double reached = stop ? stop->time : state.t;

    std::array<double, laneCount> times{};
    while (rowCount < builder.batchSize() && rowTime(rowIndex + 1) < reached - slack)
      times[rowCount++] = rowTime(++rowIndex);
    if (rowCount > 0) {
      builder.build(integrator, std::span(times).first(rowCount), rows.data());
    } else if (stop) {
      rows[rowCount++] = *stop;
    } else {
      builder.build(state, rows[rowCount]);
      rows[rowCount++].time = rowTime(++rowIndex);
    }
    lastRowTime = rows[rowCount - 1].time;
  }

  std::shared_ptr<const System> system;
  Settings settings;
  std::vector<double> parameters;
  Start start;
  std::unique_ptr<Phase> phase;
  std::optional<EventFinder> events;
  std::optional<Frame> stop;  // of the event that ended the run
  RunSummary summary, earlierPhases;
  std::string energyAdvice;  // kept, since the summary may be asked for with every row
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
  const State& state = run.phase->integrator.state();
  if (state.t == run.start.frame.time) return run.start.frame;
  run.phase->builder.build(state, run.current);
  return run.current;
}

const RunSummary& Simulation::summary() const {
  RunSummary& summary = implementation_->summary;
  const RunSummary& earlier = implementation_->earlierPhases;
  Integrator& integrator = implementation_->phase->integrator;
  summary.method = integrator.chooser().method();
  summary.stages = integrator.chooser().stages();
  summary.choice = integrator.chooser().explanation();
  summary.steps = earlier.steps;
  summary.rejected = earlier.rejected;
  summary.iterations = earlier.iterations;
  summary.factorisations = earlier.factorisations;
  addCounts(summary, integrator);

  // A step far too long can still converge, to something that is not the motion.
  summary.warnings.clear();
  const double kinetic = std::pow(integrator.workspace().scales.largestWeightedSpeed(), 2) / 2;
  const Settings& settings = implementation_->settings;
  const double share =
      settings.step ? 0.2 : std::clamp(10 * std::sqrt(settings.tolerance.value_or(0)), 1e-3, 0.2);
  const double rounding = 1e-10 * std::abs(implementation_->start.frame.energy);
  if (summary.maxEnergyError >
          std::abs(implementation_->start.frame.energyError) + share * kinetic + rounding &&
      kinetic > 1e-20) {
    std::string& advice = implementation_->energyAdvice;
    if (advice.empty()) advice = adviceOnEnergyError(*implementation_->system, settings);
    summary.warnings.push_back(
        fmt::format("the energy error reached {:.2g}, which is large for this motion; {}",
                    summary.maxEnergyError, advice));
  }
  return summary;
}

std::vector<EventRecord> Simulation::takeEvents() {
  return std::exchange(implementation_->summary.events, {});
}

}  // namespace vinculum
