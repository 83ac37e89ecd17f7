#include "mechanics/reading/settings_reader.h"

#include <fmt/format.h>

#include <cmath>

namespace vinculum {

Settings readSettings(const Node& map, Scope& scope, Settings settings) {
  map.allowKeys(settingKeys);
  const auto number = [&](const Node& node) { return scope.structuralValueOf(scope.fixed(node)); };
  const auto positive = [&](const Node& node) {
    const double value = number(node);
    if (value <= 0) node.refuse(fmt::format("'{}' must be greater than 0, but is {}", node.key, value));
    return value;
  };

  const Node* start = map.find("start");
  const Node* end = map.find("end");
  if (start != nullptr) settings.start = number(*start);
  if (end != nullptr) settings.end = number(*end);
  if ((start != nullptr || end != nullptr) && settings.end < settings.start) {
    (end != nullptr ? end : start)
        ->refuse(fmt::format("the end, {}, is before the start, {}", settings.end, settings.start));
  }

  const Node* step = map.find("step");
  const Node* tolerance = map.find("tolerance");
  if (step != nullptr && tolerance != nullptr) {
    tolerance->refuse("give either 'step', for fixed steps, or 'tolerance', for adaptive ones");
  }
  if (step != nullptr) {
    settings.step = positive(*step);
    settings.tolerance.reset();
  }
  if (tolerance != nullptr) {
    settings.tolerance = positive(*tolerance);
    settings.step.reset();
  }
  if (const Node* sample = map.find("sample")) settings.sample = positive(*sample);

  if (const Node* stages = map.find("stages")) {
    const double count = number(*stages);
    if (count < 1 || count > 8 || count != std::round(count)) {
      stages->refuse(fmt::format("'stages' must be a whole number from 1 to 8, but is {}", count));
    }
    settings.stages = static_cast<int>(count);
  }
  if (const Node* node = map.find("method")) settings.method = static_cast<Method>(node->choice(methodNames));
  if (const Node* node = map.find("projection")) {
    settings.projection = static_cast<Projection>(node->choice(projectionNames));
  }
  if (const Node* node = map.find("reformulation")) {
    settings.reformulation = static_cast<Reformulation>(node->choice(reformulationNames));
  }
  return settings;
}

}  // namespace vinculum
