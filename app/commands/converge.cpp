#include <fmt/format.h>

#include <algorithm>

#include "app/commands.h"
#include "app/results.h"
#include "app/scene_options.h"
#include "mechanics/analysis/convergence.h"
#include "mechanics/reading/settings_reader.h"

namespace vinculum::app {
namespace {

std::string_view nameOf(Method method) {
  return methodNames[static_cast<int>(method)];
}

/// Reads each item of a list option as that key of `simulation`.
std::vector<Settings> itemSettings(const Invocation& call, const std::string& key, Scope& scope) {
  std::vector<Settings> all;
  for (const std::string& item : call.items(key)) {
    Node map{Node::Kind::Map};
    map.children.push_back({.kind = Node::Kind::Scalar, .text = item, .key = key});
    all.push_back(readSettings(map, scope));
  }
  return all;
}

void writeCsv(Results& results, const Convergence& study) {
  CsvWriter& table =
      results.table({"method", "stages", "step", "status", "error", "order", "error_position",
                     "order_position", "error_velocity", "order_velocity", "max_energy_error",
                     "max_drift_position", "max_drift_velocity", "steps", "iterations", "seconds"});
  const auto cell = [&](bool known, double value) { known ? table.number(value) : table.text(""); };
  for (const ConvergenceRow& row : study.rows) {
    const bool ran = row.failure.empty();
    table.text(nameOf(row.method));
    cell(row.stages > 0, row.stages);
    table.number(row.step);
    table.number(ran ? 0 : static_cast<int>(Failure::Numerics));
    for (const ObservedError& error : {row.state, row.position, row.velocity}) {
      cell(ran, error.size);
      cell(error.order.has_value(), error.order.value_or(0));
    }
    const RunSummary& run = row.summary;
    for (const double value :
         {run.maxEnergyError, run.maxDriftPosition, run.maxDriftVelocity, static_cast<double>(run.steps),
          static_cast<double>(run.iterations), run.seconds}) {
      cell(ran, value);
    }
    table.endRow();
  }
}

std::string readableTable(const Convergence& study) {
  std::string text =
      fmt::format("{:<8} {:>10} {:>9} {:>10} {:>6} {:>10} {:>6} {:>9} {:>9} {:>9}\n", "method", "step",
                  "steps", "position", "order", "velocity", "order", "energy", "drift", "ms");
  for (const ConvergenceRow& row : study.rows) {
    if (&row != study.rows.data() && row.step == study.rows.front().step) text += "\n";
    const std::string stages = row.stages > 0 ? fmt::format(" {}", row.stages) : "";
    text += fmt::format("{:<8} {:>10.4g}", std::string(nameOf(row.method)) + stages, row.step);
    if (!row.failure.empty()) {
      text += "    failed\n";
      continue;
    }
    text += fmt::format(" {:>9}", row.summary.steps);
    for (const ObservedError& error : {row.position, row.velocity}) {
      text +=
          fmt::format(" {:>10.2e} {:>6}", error.size, error.order ? fmt::format("{:.2f}", *error.order) : "");
    }
    text += fmt::format(" {:>9.1e} {:>9.1e} {:>9.3f}\n", row.summary.maxEnergyError,
                        row.summary.maxDriftPosition, 1e3 * row.summary.seconds);
  }
  return text +
         fmt::format(
             "\nPosition and velocity errors are at the end, against a run that is good to about {:.0e}.\n",
             study.referenceError);
}

void warnOfGaps(const Convergence& study) {
  const auto failed =
      std::ranges::find_if(study.rows, [](const ConvergenceRow& row) { return !row.failure.empty(); });
  if (failed != study.rows.end()) {
    warn({fmt::format("{} failed with the step {}: {}", nameOf(failed->method), failed->step,
                      failed->failure)});
  }
  if (std::ranges::none_of(study.rows,
                           [](const ConvergenceRow& row) { return row.state.order.has_value(); })) {
    warn({fmt::format(
        "No order could be read: the reference is good to about {:.0e}, and no two runs in a row erred by "
        "clearly more. Try another --step, fewer --stages or, for a chaotic motion, an earlier --end.",
        study.referenceError)});
  }
}

void converge(const Invocation& call) {
  Invocation single = call;
  for (const char* list : {"method", "stages"}) single.options.erase(list);
  Model model = modelOf(single);
  ConvergenceOptions options;
  for (const Settings& item : itemSettings(call, "method", *model.scope))
    options.methods.push_back(item.method);
  for (const Settings& item : itemSettings(call, "stages", *model.scope))
    options.stages.push_back(item.stages.value());
  if (call.has("levels")) options.levels = wholeOption(call, "levels", *model.scope);
  const auto system = std::make_shared<const System>(std::move(model));
  const Settings& settings = system->model().settings;
  warn(findStart(*system, system->parameters(), settings.start).warnings);

  const bool asksForTable = call.has("format") && scalarOf(call, "format").choice({"table", "csv"}) == 0;
  if (asksForTable && call.has("output")) {
    throw Error(Failure::Input, "-o writes CSV; to save the table, redirect standard output");
  }
  Results results(call);
  Convergence study;
  {
    Progress progress;
    study =
        studyConvergence(system, settings, {}, options, [&](double fraction) { return progress(fraction); });
  }
  warnOfGaps(study);
  if (call.has("format") ? asksForTable && results.wantsTable() : results.tableIsOnTerminal()) {
    print(readableTable(study));
  } else {
    writeCsv(results, study);
  }
  results.finish(Json::object().set("reference_error", study.referenceError).set("runs", study.rows.size()));
}

}  // namespace

Command convergeCommand() {
  Options options{{"method", "A,B", "Methods to compare; spark unless the scene names one", true},
                  {"stages", "A,B", "Numbers of stages for each; 2 unless the scene names one", true},
                  {"step", "H", "The longest step"},
                  {"levels", "N", "How many steps to try, each half the last; 6 by default"},
                  {"format", "KIND", "table or csv; by default, a table on a terminal"}};
  for (const Option& option : simulationOptions()) {
    for (const char* name : {"start", "end", "projection", "reformulation"}) {
      if (option.name == name) options.push_back(option);
    }
  }
  return {"converge", "Error, observed order and cost as the step halves",
          options + resultOptions() + setOptions(), converge};
}

}  // namespace vinculum::app
