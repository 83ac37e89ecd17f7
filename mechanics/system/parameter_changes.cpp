#include "mechanics/system/parameter_changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace vinculum {

std::optional<std::vector<double>> valuesWithoutRebuild(const System& system,
                                                        const ParameterChanges& changes) {
  const auto lock = system.lockGraph();
  const Model& model = system.model();
  std::vector<double> values;
  FixedValues valueOf;
  std::size_t used = 0;
  for (const Parameter& parameter : model.parameters) {
    const auto given = changes.find(parameter.name);
    used += given != changes.end() ? 1 : 0;
    const double value = given != changes.end() ? given->second : valueOf(parameter.definition);
    if (!std::isfinite(value) || (parameter.structural && value != system.parameters()[values.size()]))
      return {};
    valueOf.set(parameter.symbol, value);
    values.push_back(value);
  }
  const auto holds = [&](const Condition& condition) { return condition(valueOf); };
  if (used < changes.size() || !std::ranges::all_of(model.conditions, holds)) return {};
  return values;
}

std::vector<Override> asOverrides(const ParameterChanges& changes) {
  std::vector<Override> overrides;
  for (const auto& [name, value] : changes) overrides.push_back({name, fmt::format("{}", value)});
  return overrides;
}

}  // namespace vinculum
