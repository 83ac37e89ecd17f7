#include "mechanics/reading/event_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "core/text.h"
#include "mechanics/bodies/linkage.h"

namespace vinculum {
namespace {

/// Turns the entries of a `set` into assignments of variables.
class ResetReader {
public:
  ResetReader(Model& model, Dependence& dependence)
      : model_(model), scope_(*model.scope), dependence_(dependence) {
    for (std::size_t i = 0; i < model.coordinates.size(); ++i) {
      const Coordinate& coordinate = model.coordinates[i];
      targets_[coordinate.position.id()] = {Target::Position, i};
      targets_[coordinate.velocity.id()] = {Target::Velocity, i};
      targets_[coordinate.momentum.id()] = {Target::Momentum, i};
    }
    if (!model.linkage) return;
    for (const bodies::Joint& joint : model.linkage->joints) {
      for (const int index : {joint.angleCoordinate, joint.distanceCoordinate}) {
        if (index >= 0) forget(model.coordinates[index]);
      }
    }
    for (std::size_t i = 0; i < model.linkage->bodies.size(); ++i) {
      const bodies::Body& body = model.linkage->bodies[i];
      if (!body.turns || body.planar) continue;
      for (int k = 0; k < 4; ++k) {
        forget(model.coordinates[body.firstCoordinate + 3 + k]);
        targets_[body.orientation[k].id()] = {Target::Orientation, i, k};
        if (k < 3) targets_[body.spin[k].id()] = {Target::Spin, i, k};
      }
    }
  }

  std::vector<Event::Assignment> read(const Node& set, const Member& event) {
    if (!set.isMap() || set.children.empty())
      set.refuse("'set' gives new values, as in {x: 0, \"der(x)\": -x'}");
    assignments_.clear();
    turns_.clear();
    taken_.clear();
    for (const Node& entry : set.children) readEntry(entry, event);
    for (const auto& [body, turn] : turns_) assignTurn(model_.linkage->bodies[body], turn);
    return assignments_;
  }

private:
  struct Target {
    enum Kind { Position, Velocity, Momentum, Orientation, Spin };
    Kind kind = Position;
    std::size_t owner = 0;  // a coordinate, or for the last two a body
    int component = 0;
  };

  /// What is set of a body's turning in space; the rest is empty.
  struct Turn {
    bodies::Quaternion orientation;
    Vector3 spin;
  };

  void forget(const Coordinate& coordinate) {
    for (const Expr variable : {coordinate.position, coordinate.velocity, coordinate.momentum})
      targets_.erase(variable.id());
  }

  /// A key such as `der(x[i=1..N])` stands for a family.
  void readEntry(const Node& entry, const Member& event) {
    Node key{Node::Kind::Scalar, entry.key, entry.keyLocation};
    const std::size_t open = key.text.find('['), close = key.text.rfind(']'), equals = key.text.find('=');
    if (close == std::string::npos || open > equals || equals > close)
      return assign(key, entry, event.bindings);
    const Node range{Node::Kind::Scalar, key.text.substr(open + 1, close - open - 1), entry.keyLocation};
    for (const Bindings& bindings : scope_.range(range, event.bindings)) {
      std::string indices;
      for (std::size_t i = event.bindings.size(); i < bindings.size(); ++i)
        indices += (indices.empty() ? "" : ",") + bindings[i].first;
      key.text = entry.key.substr(0, open + 1) + indices + entry.key.substr(close);
      assign(key, entry, bindings);
    }
  }

  void assign(const Node& key, const Node& entry, const Bindings& bindings) {
    const auto refuse = [&](std::string_view reason) {
      key.refuse(fmt::format("cannot set {}: {}", inQuotes(entry.key), reason));
    };
    const Expr variable = scope_.expression(key, bindings);
    const auto found = targets_.find(variable.id());
    if (found == targets_.end()) {
      refuse(model_.linkage
                 ? "an event sets a coordinate or its der(), or a moving body's .x, .vx, .wx, .angle, .qw "
                   "and the like. A joint follows its bodies"
                 : "an event sets a coordinate or its der()");
    }
    const auto [kind, owner, component] = found->second;
    if (kind == Target::Momentum && !model_.hamiltonian)
      refuse("that needs a 'hamiltonian'; set the velocity instead");
    const Expr slot = kind == Target::Momentum ? model_.coordinates[owner].velocity : variable;
    if (!taken_.insert(slot.id()).second) refuse("the event sets it twice");

    const Expr value = scope_.expression(entry, bindings);
    dependence_.allow(value, Dependence::inFrame, "a reset", entry.location);
    if (kind == Target::Orientation) {
      turns_[owner].orientation[component] = value;
    } else if (kind == Target::Spin) {
      turns_[owner].spin[component] = value;
    } else {
      assignments_.push_back({variable, value});
    }
  }

  /// The quaternion's rate is made anew, so that a new orientation keeps the angular velocity.
  void assignTurn(const bodies::Body& body, Turn turn) {
    using namespace bodies;
    const bool moves =
        std::ranges::any_of(turn.orientation, [](Expr part) { return static_cast<bool>(part); });
    Quaternion& q = turn.orientation;
    for (int k = 0; k < 4; ++k) q[k] = q[k] ? q[k] : body.orientation[k];
    for (int k = 0; k < 3; ++k) turn.spin[k] = turn.spin[k] ? turn.spin[k] : body.spin[k];
    const Expr length = sqrt(dot(q, q));
    for (int k = 0; k < 4 && moves; ++k) assignments_.push_back({body.orientation[k], q[k] = q[k] / length});
    const Quaternion rate = pure(0.5 * turn.spin) * q;
    for (int k = 0; k < 4; ++k) assignments_.push_back({body.velocities[3 + k], rate[k]});
  }

  Model& model_;
  Scope& scope_;
  Dependence& dependence_;
  std::unordered_map<std::uint32_t, Target> targets_;  // by the id of what a key comes to
  // Of the event that is being read.
  std::vector<Event::Assignment> assignments_;
  std::map<std::size_t, Turn> turns_;
  std::unordered_set<std::uint32_t> taken_;
};

}  // namespace

bool hasResets(const Node& root) {
  const Node* events = root.find("events");
  return events != nullptr && std::ranges::any_of(events->children, [](const Node& event) {
           return event.find("set") != nullptr;
         });
}

void readEvents(const Node& root, Model& model, Dependence& dependence) {
  const Node* events = root.find("events");
  if (events == nullptr) return;
  Scope& scope = *model.scope;
  ResetReader resets(model, dependence);
  for (const Member& member : scope.members(*events)) {
    const Node& node = *member.node;
    node.allowKeys({"when", "direction", "action", "if", "set"});
    const Node& when = node.at("when");
    Event& event = model.events.emplace_back(Event{member.name, scope.equation(when, member.bindings)});
    dependence.allow(event.when, Dependence::inFrame, "an event", when.location);
    if (const Node* direction = node.find("direction"))
      event.direction = static_cast<Event::Direction>(direction->choice({"any", "rising", "falling"}));
    if (const Node* action = node.find("action")) event.stops = action->choice({"mark", "stop"}) == 1;
    if (const Node* condition = node.find("if")) {
      event.condition = scope.comparison(*condition, member.bindings);
      dependence.allow(event.condition, Dependence::inFrame, "an event", condition->location);
    }
    if (const Node* set = node.find("set")) event.resets = resets.read(*set, member);
  }
}

}  // namespace vinculum
