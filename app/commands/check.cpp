#include <fmt/format.h>

#include "app/commands.h"
#include "app/scene_options.h"
#include "app/solver_options.h"
#include "app/terminal.h"
#include "core/text.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/start/linkage_report.h"

namespace vinculum::app {
namespace {

std::string line(std::string_view label, std::string_view value) {
  return fmt::format("  {:<23}{}\n", label, value);
}

std::string redundantNames(const Model& model, const Start& start) {
  std::vector<std::string_view> names;
  for (const std::size_t index : start.redundant) {
    const std::size_t holonomic = model.holonomic.size();
    names.emplace_back(index < holonomic ? model.holonomic[index].name
                                         : model.nonholonomic[index - holonomic].name);
  }
  return names.empty() ? "none" : fmt::format("{}: {}", names.size(), listed(names));
}

std::string linkageLines(const System& system, const Start& start) {
  const bodies::LinkageReport report = bodies::reportLinkage(system, {}, start);
  std::string equations = fmt::format("{} joint equation{} of rank {}", report.equations,
                                      report.equations == 1 ? "" : "s", report.rank);
  if (report.drives > 0) equations += fmt::format("; {} from drives", report.drives);
  if (report.nonholonomic > 0) equations += fmt::format("; {} on velocities", report.nonholonomic);
  const std::vector<std::string> undetermined = bodies::undeterminedByJoint(report);
  return line("bodies", std::to_string(report.bodies)) +
         line("joints", fmt::format("{}, with {}", report.joints, equations)) +
         line("undetermined reactions",
              undetermined.empty() ? "none" : listed({undetermined.begin(), undetermined.end()}));
}

/// The freedoms that are reported leave these out.
std::string contactLines(const Model& model) {
  std::string text;
  std::vector<std::string_view> names;
  std::size_t points = 0;
  for (const Contact& contact : model.contacts) {
    names.emplace_back(contact.name);
    points += contact.points.size();
  }
  if (!names.empty()) {
    text += line("contacts", fmt::format("{}, with {} point{}: {}", names.size(), points,
                                         points == 1 ? "" : "s", listed(names)));
  }
  names.clear();
  for (const JointFriction& friction : model.jointFrictions) names.emplace_back(friction.name);
  if (!names.empty())
    text += line("joints with friction", fmt::format("{}: {}", names.size(), listed(names)));
  return text;
}

void checkEquations(const Invocation& call) {
  if (call.has("step")) warn({"--step does not apply to equations; 'solve' takes --intervals"});
  print(checkBoundaryScene(call.document, solveRequestOf(call)));
}

void check(const Invocation& call) {
  if (isEquationScene(call.document)) return checkEquations(call);
  const auto system = systemOf(call);
  const Model& model = system->model();
  const Simulation simulation(system, model.settings);
  const Start& start = simulation.start();
  warn(start.warnings);

  std::string text = model.name + '\n';
  if (model.linkage) text += linkageLines(*system, start);
  text += line("coordinates", std::to_string(model.coordinates.size()));
  text += line("constraints", fmt::format("{} holonomic, {} nonholonomic", model.holonomic.size(),
                                          model.nonholonomic.size()));
  text += contactLines(model);
  text += line("redundant constraints", redundantNames(model, start));
  text += line("degrees of freedom", start.positionFreedoms == start.velocityFreedoms
                                         ? std::to_string(start.velocityFreedoms)
                                         : fmt::format("{} in velocity, {} in position",
                                                       start.velocityFreedoms, start.positionFreedoms));
  text += line("initial energy", fmt::format("{:.10g}", start.frame.energy + 0.0));
  text +=
      line("initial state", start.corrections.empty() ? "on the constraints" : "moved onto the constraints:");
  for (const Start::Correction& change : start.corrections) {
    text += fmt::format("    {:<20} {:.10g} -> {:.10g} (by {:.3g})\n", change.name, change.typed, change.used,
                        change.used - change.typed);
  }
  if (isBoundaryScene(call.document)) text += checkBoundaryScene(call.document, {overridesOf(call)});
  print(text);
}

}  // namespace

Command checkCommand() {
  return {"check", "Validate a scene; report its freedoms, redundant constraints and initial state",
          setOptions() + simulationOptions(), check};
}

}  // namespace vinculum::app
