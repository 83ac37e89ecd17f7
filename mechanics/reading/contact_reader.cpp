#include "mechanics/reading/contact_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <unordered_set>

#include "core/symbolic/calculus.h"
#include "core/text.h"
#include "mechanics/bodies/contact_law.h"
#include "mechanics/model/momenta.h"
#include "mechanics/reading/event_reader.h"

namespace vinculum {
namespace {

const Node& gapNodeOf(const Member& member) {
  return member.node->isMap() ? member.node->at("gap") : *member.node;
}

Location placeOf(const Member& member) {
  return member.node->key.empty() ? member.node->location : member.node->keyLocation;
}

bool isOfFirstDegree(Expr slip, Dependence& dependence) {
  const auto moves = [&](Expr part) { return (dependence.of(part) & Dependence::Velocity) != 0; };
  const auto keepsDegree = [&](std::uint32_t id) {
    const Expr node(&slip.graph(), id);
    switch (node.op()) {
      case Op::Variable:
      case Op::Negate:
      case Op::Add:
      case Op::Subtract: return true;
      case Op::Multiply: return !moves(node.operand(0)) || !moves(node.operand(1));
      case Op::Divide: return !moves(node.operand(1));
      case Op::Select: return !moves(node.operand(0));
      default: return !moves(node);
    }
  };
  return std::ranges::all_of(slip.graph().reachable({&slip, 1}), keepsDegree);
}

/// Presence can be left out: every gap is a true distance between points of the two solids, so one that does
/// not exist is never the least. The points round a flat rim are no nearer than the rim's nearest.
Expr leastGap(const Contact& contact) {
  Expr least;
  for (const ContactPoint& point : contact.points) {
    if (!point.existsAtZero) least = least ? apply(Op::Min, least, point.gap) : point.gap;
  }
  return least;
}

Expr lengthOf(const std::vector<Expr>& parts, Graph& graph) {
  Expr squares = graph.constant(0);
  for (const Expr part : parts) squares += square(part);
  return sqrt(squares);
}

void refuseRepeatedNames(const Model& model, const bodies::Linkage& linkage) {
  std::unordered_set<std::string_view> names;
  for (const bodies::Joint& joint : linkage.joints) {
    if (joint.friction) names.insert(joint.name);
  }
  for (const Contact& contact : model.contacts) {
    if (names.insert(contact.name).second) continue;
    throw Error(
        Failure::Input,
        fmt::format("two contacts, ropes or joints with friction are called {}", inQuotes(contact.name)),
        contact.location);
  }
}

}  // namespace

ContactReader::ContactReader(const Node& root, Model& model)
    : root_(root), model_(model), scope_(*model.scope) {
  const Node* constraints = root.find("constraints");
  const Node* all = constraints != nullptr ? constraints->find("unilateral") : nullptr;
  if (all == nullptr) return;
  if (all->isList()) {
    for (const Node& item : all->children)
      addTyped({"unilateral" + std::to_string(typed_.size() + 1), &item});
    return;
  }
  for (const Member& member : scope_.members(*all)) {
    requireName(member);
    addTyped(member);
  }
}

void ContactReader::addTyped(const Member& member) {
  Typed& typed = typed_.emplace_back(Typed{member});
  Contact& contact = model_.contacts.emplace_back(newContact(*model_.graph, member.name, placeOf(member)));
  contact.addPoint(model_.graph->constant(0));
  if (!member.node->isMap()) return;
  member.node->allowKeys({"gap", "slip", "friction", "restitution"});
  const bodies::Entry entry(scope_, member, "constraint");
  if (entry.find("gap") == nullptr)
    entry.refuse(*member.node, "it needs 'gap', which it keeps at or above 0");
  bodies::readContactLaw(entry, contact);
  const Node* slip = entry.find("slip");
  if (slip == nullptr && contact.staticFriction)
    entry.refuse(*entry.find("friction"),
                 "its friction needs a 'slip', the velocity of sliding that it opposes");
  if (slip == nullptr) return;
  if (!slip->isList()) return typed.slips.push_back(slip);
  if (slip->children.empty() || slip->children.size() > 2)
    entry.refuse(*slip, "its slip is one expression, or a list of two at right angles");
  for (const Node& part : slip->children) typed.slips.push_back(&part);
}

Expr ContactReader::gapOf(const Typed& typed) {
  const Member& member = typed.member;
  return member.node->isMap() ? scope_.expression(gapNodeOf(member), member.bindings)
                              : scope_.inequality(*member.node, member.bindings);
}

std::vector<Expr> ContactReader::slipsOf(const Typed& typed) {
  std::vector<Expr> slips;
  for (const Node* slip : typed.slips) slips.push_back(scope_.expression(*slip, typed.member.bindings));
  return slips;
}

void ContactReader::declareQuantities(const bodies::Linkage& linkage) {
  refuseRepeatedNames(model_, linkage);
  for (std::size_t i = 0; i < typed_.size(); ++i) declareTyped(i);
  for (const bodies::Pair& pair : linkage.pairs)
    declareBetweenBodies(model_.contacts[pair.contact], pair.slipSpeeds);
  for (const bodies::Joint& joint : linkage.joints) {
    if (joint.ropeContact >= 0) declareBetweenBodies(model_.contacts[joint.ropeContact], {});
  }
  for (const bodies::Joint& joint : linkage.joints) {
    const char* unit = joint.angle ? "N m" : "N";
    if (joint.limits[0])
      declare(
          joint.name + ".stop", [stop = joint.stop] { return stop; }, unit, joint.location);
    if (joint.friction)
      declare(
          joint.name + ".friction", [friction = joint.friction] { return friction; }, unit, joint.location);
  }
  if (!model_.contacts.empty() || !model_.jointFrictions.empty() || hasResets(root_))
    declare("dissipated", [total = model_.dissipated] { return total; }, "", {});
}

void ContactReader::declareTyped(std::size_t index) {
  const Contact& contact = model_.contacts[index];
  const ContactPoint& point = contact.points[0];
  const Typed& typed = typed_[index];
  const std::size_t forces = contact.staticFriction ? typed.slips.size() : 0;
  declareContact(
      contact, [this, &typed] { return gapOf(typed); },
      lengthOf({point.friction.begin(), point.friction.begin() + forces}, *model_.graph),
      [this, &typed, closed = point.closed] { return closed * lengthOf(slipsOf(typed), *model_.graph); },
      false);
}

void ContactReader::declareBetweenBodies(const Contact& contact, const std::vector<Expr>& slipSpeeds) {
  using namespace bodies;
  Vector3 friction = constantVector(*model_.graph, 0, 0, 0);
  for (const ContactPoint& point : contact.points) {
    for (std::size_t i = 0; i < point.tangents.size(); ++i)
      friction = friction + point.friction[i] * point.tangents[i];
  }
  Expr slip = model_.graph->constant(0);
  for (std::size_t i = 0; i < slipSpeeds.size(); ++i) {
    const Expr speed = contact.points[i].closed * slipSpeeds[i];
    slip = i == 0 ? speed : apply(Op::Max, slip, speed);
  }
  declareContact(
      contact, [gap = leastGap(contact)] { return gap; }, norm(friction), [slip] { return slip; }, true);
}

void ContactReader::declareContact(const Contact& contact, const std::function<Expr()>& gap, Expr friction,
                                   const std::function<Expr()>& slip, bool inMetres) {
  Expr normal = model_.graph->constant(0);
  for (const ContactPoint& point : contact.points) normal += point.normal;
  const auto quantity = [&](const char* suffix, const std::function<Expr()>& build, const char* unit) {
    declare(contact.name + suffix, build, inMetres ? unit : "", contact.location);
  };
  quantity(".gap", gap, "m");
  quantity(
      ".normal", [normal] { return normal; }, "N");
  quantity(
      ".friction", [friction] { return friction; }, "N");
  quantity(".slip", slip, "m/s");
  quantity(
      ".state", [state = contact.state] { return state; }, "");
}

void ContactReader::declare(const std::string& name, const std::function<Expr()>& build, const char* unit,
                            Location where) {
  if (scope_.isDeclared(name)) return;
  scope_.declareLazily(name, build, where);
  columns_.push_back({name, {}, unit});
}

void ContactReader::readTyped(Dependence& dependence) {
  std::vector<Expr> slips;
  for (const Typed& typed : typed_) std::ranges::copy(slipsOf(typed), std::back_inserter(slips));
  slips = momentaAsVelocities(model_, slips);
  auto slip = slips.begin();
  for (std::size_t i = 0; i < typed_.size(); ++i) {
    Contact& contact = model_.contacts[i];
    ContactPoint& point = contact.points[0];
    const Node& gap = gapNodeOf(typed_[i].member);
    point.gap = gapOf(typed_[i]);
    std::string subject = "the gap of " + inQuotes(contact.name);
    if ((dependence.of(point.gap) & (Dependence::Velocity | Dependence::Momentum)) != 0)
      gap.refuse(subject + " may depend on the time and the positions only");
    dependence.allow(point.gap, Dependence::Position, subject, gap.location);
    if (dependence.of(point.gap) == 0) gap.refuse(subject + " depends on no coordinate");

    subject = "the slip of " + inQuotes(contact.name);
    bool moves = typed_[i].slips.empty();
    for (const Node* given : typed_[i].slips) {
      dependence.allow(*slip, Dependence::Position | Dependence::Velocity, subject, given->location);
      if (!isOfFirstDegree(*slip, dependence))
        given->refuse(subject + " must be of the first degree in the velocities, as x' + r*a' is");
      moves = moves || (dependence.of(*slip) & Dependence::Velocity) != 0;
      if (contact.staticFriction) point.slip.push_back(*slip);
      ++slip;
    }
    if (!moves)
      typed_[i].slips[0]->refuse(subject +
                                 " has no velocity in it; it is the velocity of sliding, such as x'");
  }
}

void ContactReader::addColumns() {
  for (Column& column : columns_) column.expression = scope_.find(column.name);
  model_.columns.insert(model_.columns.end(), columns_.begin(), columns_.end());
}

// A typed gap may be in any unit. Its size is that of its value, or of its largest term, at the start.
void ContactReader::measureTyped(Expr startTime) {
  if (typed_.empty()) return;
  Graph& graph = *model_.graph;
  std::vector<Expr> variables, values, terms;
  for (const Coordinate& coordinate : model_.coordinates) {
    variables.push_back(coordinate.position);
    values.push_back(coordinate.initialPosition);
  }
  for (std::size_t i = 0; i < typed_.size(); ++i) terms.push_back(model_.contacts[i].points[0].gap);
  const SparseExprs slopes = jacobian(terms, variables);
  for (std::size_t entry = 0; entry < slopes.values.size(); ++entry) {
    Expr& largest = terms[slopes.rows[entry]];
    largest =
        apply(Op::Max, largest, apply(Op::Abs, slopes.values[entry] * variables[slopes.columns[entry]]));
  }
  variables.push_back(graph.time());
  values.push_back(startTime);
  terms = substitute(terms, variables, values);
  const Expr one = graph.constant(1), greatest = graph.constant(std::numeric_limits<double>::max());
  for (std::size_t i = 0; i < typed_.size(); ++i) {
    const Expr usable = apply(Op::Less, graph.constant(0), terms[i]) * apply(Op::Less, terms[i], greatest);
    model_.contacts[i].size = apply(Op::Select, usable, terms[i], one);
  }
}

}  // namespace vinculum
