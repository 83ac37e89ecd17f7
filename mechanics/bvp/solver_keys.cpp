#include "mechanics/bvp/solver_keys.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mechanics/model/setting_names.h"

namespace vinculum {
namespace {

double numberAt(const Node& node, Scope& scope) {
  return scope.valueOf(scope.fixed(node));
}

void readKeys(const Node& map, Scope& scope, SolverSettings& settings) {
  bvp::Options& options = settings.options;
  const auto positive = [&](std::string_view key, auto& into) {
    const Node* node = map.find(key);
    if (node == nullptr) return;
    const double value = numberAt(*node, scope);
    if (value <= 0) node->refuse(fmt::format("'{}' must be greater than 0, but is {}", key, value));
    into = value;
  };
  const auto whole = [&](std::string_view key, auto& into, int most) {
    const Node* node = map.find(key);
    if (node == nullptr) return;
    const double value = numberAt(*node, scope);
    if (value < 1 || value > most || value != std::round(value)) {
      node->refuse(fmt::format("'{}' must be a whole number from 1 to {}, but is {}", key, most, value));
    }
    into = static_cast<int>(value);
  };
  const auto word = [&]<typename Enum>(std::string_view key, Enum& into,
                                       const std::vector<std::string_view>& words) {
    if (const Node* node = map.find(key)) into = static_cast<Enum>(node->choice(words));
  };

  const Node* intervals = map.find("intervals");
  const Node* tolerance = map.find("tolerance");
  if (intervals != nullptr && tolerance != nullptr) {
    tolerance->refuse("give either 'intervals', for a uniform mesh, or 'tolerance', for an adaptive one");
  }
  if (intervals != nullptr) options.tolerance.reset();
  if (tolerance != nullptr) options.intervals.reset();
  constexpr int mostIntervals = 1000000;
  whole("intervals", options.intervals, mostIntervals);
  whole("max_intervals", options.maxIntervals, mostIntervals);
  whole("stages", options.stages, 20);
  whole("nodes", options.nodes, 64);
  positive("tolerance", options.tolerance);
  positive("sample", settings.sample);
  positive("baumgarte", options.baumgarte);
  positive("continuity_weight", options.continuityWeight);
  positive("boundary_weight", options.boundaryWeight);
  word("method", options.method, bvp::methodNames);
  word("projection", options.projection, projectionNames);
  word("reformulation", options.reformulation, reformulationNames);
  word("points", options.points, {"gauss", "equidistant"});
  word("functional", options.functional, {"c", "i", "r"});
  word("continuity", options.continuity, {"elimination", "weighting", "deferred-correction"});
  if (const Node* node = map.find("linearize")) settings.linearize = node->boolean();
}

}  // namespace

SolverSettings readSolverSettings(const Node& root, Scope& scope, const std::vector<Override>& changes) {
  Node changed{Node::Kind::Map};
  for (const Override& change : changes) {
    std::erase_if(changed.children, [&](const Node& earlier) { return earlier.key == change.name; });
    changed.children.push_back({.kind = Node::Kind::Scalar, .text = change.value, .key = change.name});
  }
  std::vector<std::string_view> changeable = solverKeys;
  changeable.insert(changeable.end(), {"start", "end"});
  changed.allowKeys(changeable);

  SolverSettings settings;
  const Node* interval = root.find("interval");
  if (interval == nullptr && changed.find("end") == nullptr) {
    root.refuse("the scene needs an 'interval', such as [0, 1]; for 'periodic' its length is the period");
  }
  if (interval != nullptr) {
    if (!interval->isList() || interval->children.size() != 2)
      interval->refuse("'interval' must be [START, END]");
    settings.start = numberAt(interval->children[0], scope);
    settings.end = numberAt(interval->children[1], scope);
  }
  if (const Node* start = changed.find("start")) settings.start = numberAt(*start, scope);
  if (const Node* end = changed.find("end")) settings.end = numberAt(*end, scope);
  const double length = settings.end - settings.start;
  if (!(length > 1e-9 * std::abs(settings.start)) || !(length > 1e-60 && length < 1e60)) {
    const bool moved = changed.find("start") != nullptr || changed.find("end") != nullptr;
    (moved ? changed : *interval)
        .refuse(
            fmt::format("the interval from {} to {} {}", settings.start, settings.end,
                        length <= 0 ? "must end after it starts" : "is too short or too long to compute on"));
  }

  if (const Node* solver = root.find("solver")) {
    solver->allowKeys(solverKeys);
    readKeys(*solver, scope, settings);
  }
  readKeys(changed, scope, settings);
  if (settings.sample > 0 && length / settings.sample > 1e9) {
    throw Error(Failure::Input, fmt::format("sample = {} would give more than 1e9 rows", settings.sample));
  }
  return settings;
}

}  // namespace vinculum
