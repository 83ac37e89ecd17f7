#include "app/scene_options.h"

#include "app/terminal.h"
#include "core/text.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/reading/settings_reader.h"

namespace vinculum::app {

Options setOptions() {
  return {{"set", "NAME=VALUE", "Change a parameter, or the initial x or der(x); repeatable", true}};
}

Options simulationOptions() {
  return {{"method", "NAME", listed(methodNames, "or")},
          {"stages", "N", "Stages of the method, 1 to 8"},
          {"step", "H", "Take fixed steps of this length"},
          {"tolerance", "TOL", "Take adaptive steps, each with this relative error"},
          {"start", "T", "Time of the initial state"},
          {"end", "T", "Time at which to stop"},
          {"sample", "DT", "Time between rows"},
          {"projection", "KIND", "For gauss and radau: " + listed(projectionNames, "or")},
          {"reformulation", "KIND", "For gauss and radau: " + listed(reformulationNames, "or")}};
}

Options columnOptions() {
  return {{"columns", "A,B", "Write only these columns; each may be any expression", true}};
}

std::vector<Override> overridesOf(const Invocation& call) {
  std::vector<Override> overrides;
  for (const std::string& text : call.values("set")) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      throw Error(Failure::Input, "--set takes NAME=VALUE, not " + inQuotes(text));
    overrides.push_back({text.substr(0, equals), text.substr(equals + 1)});
  }
  return overrides;
}

Node scalarOf(const Invocation& call, const std::string& option) {
  return {.kind = Node::Kind::Scalar, .text = call.value(option), .key = option};
}

int wholeOption(const Invocation& call, const std::string& option, Scope& scope) {
  const double value = scope.valueOf(scope.fixed(scalarOf(call, option)));
  if (value >= 1 && value <= 1e9 && value == static_cast<int>(value)) return static_cast<int>(value);
  throw Error(Failure::Input,
              "--" + option + " takes a whole number above 0, not " + inQuotes(call.value(option)));
}

Model modelOf(const Invocation& call, const std::vector<Override>& more) {
  std::vector<Override> overrides = overridesOf(call);
  overrides.insert(overrides.end(), more.begin(), more.end());
  Node changes{Node::Kind::Map};
  for (const std::string_view key : settingKeys) {
    if (call.has(std::string(key))) changes.children.push_back(scalarOf(call, std::string(key)));
  }
  return buildModel(call.document, overrides, changes);
}

Model modelOf(const Invocation& call) {
  Model model = modelOf(call, {});
  warn(model.warnings);
  return model;
}

void warnOfIdleSettings(const Settings& settings) {
  if (!projects(settings.method) &&
      (settings.projection != Projection::Full || settings.reformulation != Reformulation::Direct))
    warn({"'projection' and 'reformulation' apply only to gauss and radau; choose one with --method"});
}

std::shared_ptr<const System> systemOf(const Invocation& call) {
  Model model = modelOf(call);
  warnOfIdleSettings(model.settings);
  return std::make_shared<const System>(std::move(model));
}

}  // namespace vinculum::app
