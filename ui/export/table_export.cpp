#include "ui/export/table_export.h"

#include <fmt/format.h>

#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/io/csv.h"
#include "mechanics/io/output_file.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/columns.h"
#include "mechanics/system/probe.h"

namespace vinculum::ui {
namespace {

void check(Progress& progress, double share) {
  progress.share = share;
  if (progress.cancelled) throw Error(Failure::Interrupted, "cancelled");
}

/// If the numerics fail, the rows so far are kept beside the file, as on the command line.
TableReport write(const std::string& path, const std::vector<std::string>& columns,
                  const std::function<void(CsvWriter&)>& addRows) {
  OutputFile file(path);
  CsvWriter table([&](std::string_view bytes) { file.write(bytes); }, columns);
  try {
    addRows(table);
  } catch (const Error& error) {
    if (error.failure() != Failure::Numerics) throw;
    table.flush();
    throw Error(Failure::Numerics, fmt::format("{}. The {} rows so far are in {}",
                                               withoutOptions(error.what()), table.rowCount(), file.keep()));
  }
  table.flush();
  file.commit();
  return {fmt::format("Wrote {} rows to {}.", table.rowCount(), path)};
}

TableReport withWarnings(TableReport report, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    report.text += "\nWarning: " + withoutOptions(warning);
    report.severity = std::max(report.severity, Severity::Warning);
  }
  return report;
}

TableReport writeSolution(const LoadedScene& scene, const std::string& path, Progress& progress) {
  const auto solved = solveScene(
      scene.document,
      {.overrides = scene.overrides, .keepGoing = [&](const std::string&) { return !progress.cancelled; }});
  const TableReport report = write(path, solved->columns, [&](CsvWriter& table) {
    solved->forEachRowTime([&](double time) {
      check(progress, -1);
      table.row(solved->row(time));
    });
  });
  return withWarnings(report, solved->summary.warnings);
}

TableReport writeRun(const LoadedScene& scene, const Settings& settings,
                     const std::vector<double>& parameters, const std::string& path, Progress& progress) {
  Probe probe(*scene.system);
  probe.setParameters(parameters);
  Simulation simulation(scene.system, settings, parameters);
  simulation.onProgress([&](double) { return !progress.cancelled; });
  const TableReport report = write(path, namesOf(scene.system->model().columns), [&](CsvWriter& table) {
    while (const Frame* frame = simulation.nextRow()) {
      table.row(probe(*frame));
      simulation.takeEvents();
      check(progress, (frame->time - settings.start) / (settings.end - settings.start));
    }
  });
  return withWarnings(report, simulation.summary().warnings);
}

TableReport writeHistory(const LoadedScene& scene, const History& history, double until,
                         const std::string& failure, const std::string& path, Progress& progress) {
  if (history.empty()) throw Error(Failure::Input, "there are no rows yet");
  Probe probe(*scene.system);
  const History::Index end = history.rowAt(until) + 1;
  TableReport report = write(path, namesOf(scene.system->model().columns), [&](CsvWriter& table) {
    Frame frame;
    Parameters parameters;
    for (History::Index row = history.first(); row < end; ++row) {
      if (history.parameters(row) != parameters) probe.setParameters(*(parameters = history.parameters(row)));
      history.read(row, frame);
      table.row(probe(frame));
      check(progress,
            static_cast<double>(row - history.first()) / static_cast<double>(end - history.first()));
    }
    if (!failure.empty()) throw Error(Failure::Numerics, failure);
  });
  report.text += fmt::format(" They are the motion as you changed it, from t = {:.6g} to {:.6g}.",
                             history.time(history.first()), history.time(end - 1));
  if (history.first() > 0) {
    report.severity = Severity::Failure;
    report.text += fmt::format(" The {} rows before that no longer fit in memory, and are not in the file.",
                               history.first());
  }
  return report;
}

}  // namespace

std::function<TableReport(Progress&)> tableExport(const Playback& playback, const std::string& path) {
  // The lambdas capture a copy, which keeps the scene alive.
  const std::shared_ptr<const LoadedScene>& scene = playback.scene();
  if (scene->solution) return [=](Progress& progress) { return writeSolution(*scene, path, progress); };
  const Run& run = *playback.runs()[0];
  if (playback.touched())
    return [=, history = run.history(), until = playback.endTime(), failure = run.failure(),
            warnings = run.summary().warnings](Progress& progress) {
      return withWarnings(writeHistory(*scene, history, until, failure, path, progress), warnings);
    };
  Settings settings = run.settings();
  if (playback.endless()) settings.end = std::max(settings.end, playback.endTime());
  return [=, parameters = playback.parameters()](Progress& progress) {
    return writeRun(*scene, settings, parameters, path, progress);
  };
}

}  // namespace vinculum::ui
