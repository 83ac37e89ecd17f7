#include <fmt/format.h>

#include <chrono>

#include "app/commands.h"
#include "app/results.h"
#include "app/scene_options.h"
#include "mechanics/simulation/run_summary.h"
#include "mechanics/system/columns.h"

namespace vinculum::app {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double mostRows = 1e9;

void limitRows(const Settings& settings) {
  const std::optional<double> spacing = settings.sample ? settings.sample : settings.step;
  if (!spacing) return;
  if (const double rows = (settings.end - settings.start) / *spacing; rows > mostRows) {
    throw Error(Failure::Input,
                fmt::format("that would be {:.3g} rows, past the limit of {:.0e}; give a longer "
                            "--sample, or --no-output",
                            rows, mostRows));
  }
}

void writeRows(Simulation& simulation, Probe& probe, CsvWriter& table, Results& results,
               const Settings& settings) {
  Progress progress(!results.tableIsOnTerminal());
  const auto keepGoing = [&](double time) {
    return progress((time - settings.start) / (settings.end - settings.start));
  };
  // Whoever follows a slow run should not wait for a full buffer.
  simulation.onProgress([&, due = Clock::now()](double time) mutable {
    if (const auto now = Clock::now(); now - due > std::chrono::milliseconds(200)) {
      due = now;
      if (table.rowCount() > 0) table.flush();
    }
    return keepGoing(time);
  });
  if (!results.wantsTable()) {
    table.row(probe(simulation.finish()));
    return;
  }
  while (const Frame* frame = simulation.nextRow()) {
    table.row(probe(*frame));
    if (!keepGoing(frame->time))
      throw Error(Failure::Interrupted, fmt::format("interrupted at t = {:.6g}", frame->time));
    if (!results.wantsSummary()) simulation.takeEvents();
  }
}

void run(const Invocation& call) {
  const auto began = Clock::now();
  const auto system = systemOf(call);
  const Settings& settings = system->model().settings;
  const std::vector<Column> columns = chooseColumns(*system, call.items("columns"));
  Probe probe(*system, expressionsOf(columns));
  Simulation simulation(system, settings);
  warn(simulation.start().warnings);
  const std::chrono::duration<double> setup = Clock::now() - began;

  Results results(call);
  if (results.wantsTable()) limitRows(settings);
  const auto summary = [&](std::string_view status) {
    if (!results.wantsSummary()) return Json();
    Json json = summaryOf(simulation.summary(), simulation.current(), probe, namesOf(columns));
    json.set("setup_seconds", setup.count()).set("status", status);
    return json;
  };
  try {
    writeRows(simulation, probe, results.table(namesOf(columns)), results, settings);
  } catch (const Error& error) {
    std::optional<Json> soFar;
    try {
      soFar = summary(error.failure() == Failure::Interrupted ? "interrupted" : "failed");
    } catch (const Error&) {
      // The last state may be past describing; the rows are kept all the same.
    }
    results.abandon(error, soFar);
  } catch (const std::bad_alloc&) {
    results.abandon({Failure::Numerics, "out of memory; try a shorter run, or one without events"});
  }
  warn(simulation.summary().warnings);
  results.finish(summary("ok"));
}

}  // namespace

Command runCommand() {
  return {"run", "Integrate in time and write the trajectory as CSV",
          resultOptions() + columnOptions() + setOptions() + simulationOptions(), run};
}

}  // namespace vinculum::app
