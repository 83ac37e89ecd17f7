#include "mechanics/system/jumps.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/ivp/dae/switches.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "core/symbolic/subgraph.h"
#include "mechanics/system/equations.h"

namespace vinculum {
namespace {

// Pieces that meet to this part of their terms are taken to meet; their numbers were typed with some digits.
constexpr double typedDigits = 1e-7;
// What a piece changes by in this part of the run is no jump either, since the place is known no better.
constexpr double uncertainTime = 1e-8;

/// The signs and comparisons that jump where one function is 0, and their values on either side.
struct Sides {
  Expr function;
  std::vector<Expr> nodes, above, below;
};

std::vector<Sides> sidesIn(Expr quantity) {
  Graph& graph = quantity.graph();
  const Subgraph nodes({&quantity, 1});
  std::map<std::uint32_t, Sides> found;
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const bool compares = node.op() == Op::Less || node.op() == Op::LessEqual;
    if (node.isFixed() || !(compares || node.op() == Op::Sign)) continue;
    Expr function = compares ? node.operand(0) - node.operand(1) : node.operand(0);
    const double sign = normalise(function);
    Sides& sides = found[function.id()];
    sides.function = function;
    sides.nodes.push_back(node);
    sides.above.push_back(graph.constant(compares ? (1 - sign) / 2 : sign));
    sides.below.push_back(graph.constant(compares ? (1 + sign) / 2 : -sign));
  }
  std::vector<Sides> all;
  for (auto& [id, sides] : found) all.push_back(std::move(sides));
  return all;
}

/// The size of the terms that cancel in an expression.
Expr termsOf(Expr expression) {
  const Subgraph nodes({&expression, 1});
  std::vector<Expr> sizes(nodes.size());
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const auto of = [&](int operand) { return sizes[nodes.position(node.operand(operand))]; };
    switch (node.op()) {
      case Op::Negate: sizes[at] = of(0); break;
      case Op::Add:
      case Op::Subtract: sizes[at] = of(0) + of(1); break;
      case Op::Multiply: sizes[at] = of(0) * of(1); break;
      case Op::Divide: sizes[at] = of(0) / apply(Op::Abs, node.operand(1)); break;
      default: sizes[at] = apply(Op::Abs, node);
    }
  }
  return sizes.back();
}

class JumpFinder {
public:
  explicit JumpFinder(const Model& model)
      : model_(model),
        positions_(eachCoordinate(model, &Coordinate::position)),
        velocities_(eachCoordinate(model, &Coordinate::velocity)),
        state_(joined({positions_, velocities_, eachCoordinate(model, &Coordinate::momentum)})) {}

  std::vector<Jump> find(const std::vector<Expr>& slips) {
    std::vector<Constraint> levels = model_.holonomic, rates = model_.nonholonomic;
    for (const Expr slip : slips) rates.push_back({"", slip});
    for (const Contact& contact : model_.contacts) {
      // The gaps between solids have corners of their own, but none in time.
      const ContactPoint& point = contact.points.front();
      if (point.place[0]) continue;
      levels.push_back({contact.name, point.gap});
      for (const Expr slip : point.slip) rates.push_back({contact.name, slip});
    }
    for (const Constraint& level : withKinks(levels)) {
      add(Jump::Kind::OfConstraint, level.expression, level.name);
      add(Jump::Kind::Corner, timeDerivative(level.expression), level.name);
    }
    for (const Constraint& rate : withKinks(rates)) add(Jump::Kind::Corner, rate.expression, rate.name);
    for (const Constraint& level : withKinks(model_.holonomic))
      add(Jump::Kind::Bend, timeDerivative(level.expression), level.name);
    add(Jump::Kind::OfEnergy, model_.lagrangian ? model_.lagrangian : model_.hamiltonian, "");
    for (const Expr inner : model_.scope->differentiated()) add(Jump::Kind::UnderDer, inner, "");
    return std::move(jumps_);
  }

private:
  /// One pass over all of them rules out most scenes.
  static std::vector<Constraint> withKinks(const std::vector<Constraint>& constraints) {
    std::vector<Expr> all;
    for (const Constraint& constraint : constraints) all.push_back(constraint.expression);
    return findSwitches(all).empty() ? std::vector<Constraint>() : constraints;
  }

  /// A frame has all that it uses, and the rates of those.
  bool isOfState(Expr expression) const {
    return std::ranges::all_of(variablesOf(expression), [&](Expr variable) {
      const VariableInfo& info = model_.graph->info(variable);
      return info.isParameter || variable == model_.graph->time() ||
             std::ranges::find(state_, variable) != state_.end();
    });
  }

  void add(Jump::Kind kind, Expr quantity, const std::string& name) {
    for (const Sides& sides : sidesIn(quantity)) {
      const bool isInTime = !dependsOn({&sides.function, 1}, state_);
      const bool isOfPlace = kind == Jump::Kind::OfEnergy || kind == Jump::Kind::Bend;
      if (kind == Jump::Kind::Corner ? !isInTime : isOfPlace && isInTime) continue;
      const Expr zero = model_.graph->constant(0);
      const Expr jump =
          substitute(quantity, sides.nodes, sides.above) - substitute(quantity, sides.nodes, sides.below);
      if (!isOfState(jump) || !isOfState(sides.function) ||
          substitute(jump, {&sides.function, 1}, {&zero, 1}).isZero())
        continue;
      const Expr rate = directionalDerivatives({&jump, 1}, joined({positions_, {model_.graph->time()}}),
                                               joined({velocities_, {1 + zero}}))[0];
      const Expr doubt =
          typedDigits * termsOf(jump) + uncertainTime * spanOf(model_.settings) * apply(Op::Abs, rate);
      jumps_.push_back({kind,
                        {.name = name,
                         .when = sides.function,
                         .condition = apply(Op::Less, doubt, apply(Op::Abs, jump))}});
    }
  }

  const Model& model_;
  const std::vector<Expr> positions_, velocities_, state_;
  std::vector<Jump> jumps_;
};

}  // namespace

std::vector<Jump> findJumps(const Model& model, const std::vector<Expr>& slips) {
  return JumpFinder(model).find(slips);
}

}  // namespace vinculum
