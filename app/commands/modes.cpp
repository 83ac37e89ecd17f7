#include "mechanics/analysis/modes.h"

#include <algorithm>

#include "app/commands.h"
#include "app/results.h"
#include "app/scene_options.h"

namespace vinculum::app {
namespace {

Json summaryOf(const Model& model, const Modes& found) {
  Json base = Json::object();
  for (std::size_t i = 0; i < model.coordinates.size(); ++i) {
    base.set(model.coordinates[i].name, found.base.position[i]);
    base.set("der(" + model.coordinates[i].name + ")", found.base.velocity[i]);
  }
  Json summary = Json::object();
  summary.set("about", base).set("eigenvalues", found.modes.size());
  summary.set("unstable", std::ranges::count_if(found.modes,
                                                [](const Mode& mode) { return mode.eigenvalue.real() > 0; }));
  return summary;
}

void modes(const Invocation& call) {
  const auto system = systemOf(call);
  const Model& model = system->model();
  // The files are opened afterwards, so that Ctrl-C ends the search at once.
  const Modes found =
      findModes(*system, {}, {call.has("equilibrium"), model.settings.start, model.settings.end});
  warn(found.warnings);

  std::vector<std::string> columns{"real", "imag", "frequency", "damping_ratio"};
  const std::size_t shapeSize = call.has("shapes") ? model.coordinates.size() : 0;
  for (std::size_t i = 0; i < shapeSize; ++i) {
    for (const std::string part : {"real", "imag"})
      columns.push_back(part + "(" + model.coordinates[i].name + ")");
  }
  Results results(call);
  CsvWriter& table = results.table(columns);
  for (const Mode& mode : found.modes) {
    std::vector row{mode.eigenvalue.real(), mode.eigenvalue.imag(), mode.frequency(), mode.dampingRatio()};
    for (std::size_t i = 0; i < shapeSize; ++i)
      row.insert(row.end(), {mode.position[i].real(), mode.position[i].imag()});
    table.row(row);
  }
  results.finish(summaryOf(model, found));
}

}  // namespace

Command modesCommand() {
  const Options own{{"equilibrium", "", "Linearise about the nearest rest, not about the start"},
                    {"shapes", "", "Add each mode's shape, as two columns for each coordinate"},
                    {"start", "T", "Time of the initial state"},
                    {"end", "T", "Time until which the start must stay steady"}};
  return {"modes", "Eigenvalues of the small motions about a rest or a steady motion",
          own + resultOptions() + setOptions(), modes};
}

}  // namespace vinculum::app
