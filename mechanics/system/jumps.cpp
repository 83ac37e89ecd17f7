#include "mechanics/system/jumps.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_set>

#include "core/ivp/dae/switches.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

// Pieces that meet to this part of their terms are taken to meet; their numbers were typed with some digits.
constexpr double typedDigits = 1e-7;
// What a piece changes by in this part of the run is no jump either, since the place is known no better.
constexpr double uncertainTime = 1e-8;

/// The signs and comparisons that jump where one function is 0, their values on either side, and the sum of
/// the terms that they stand in.
struct Sides {
  Expr function, terms;
  std::vector<Expr> nodes, above, below;
};

/// So that each jump of a long sum is found from its own terms.
std::vector<Expr> summandsOf(Expr sum) {
  const Subgraph nodes({&sum, 1});
  std::vector<double> counts(nodes.size(), 0);
  counts.back() = 1;
  std::vector<Expr> terms;
  for (int at = nodes.size(); at-- > 0;) {
    const Op op = nodes[at].op();
    if (counts[at] == 0) continue;
    if (op != Op::Add && op != Op::Subtract && op != Op::Negate) {
      terms.push_back(counts[at] * nodes[at]);
      continue;
    }
    counts[nodes.position(nodes[at].operand(0))] += op == Op::Negate ? -counts[at] : counts[at];
    if (op != Op::Negate)
      counts[nodes.position(nodes[at].operand(1))] += op == Op::Add ? counts[at] : -counts[at];
  }
  return terms;
}

/// By the id of the function.
std::map<std::uint32_t, Sides> sidesIn(const std::vector<Expr>& terms) {
  std::map<std::uint32_t, Sides> found;
  for (const Expr term : terms) {
    Graph& graph = term.graph();
    const Subgraph nodes({&term, 1});
    std::unordered_set<std::uint32_t> seen;
    for (int at = 0; at < nodes.size(); ++at) {
      const Expr node = nodes[at];
      const bool compares = node.op() == Op::Less || node.op() == Op::LessEqual;
      if (node.isFixed() || !(compares || node.op() == Op::Sign)) continue;
      Expr function = compares ? node.operand(0) - node.operand(1) : node.operand(0);
      const double sign = normalise(function);
      Sides& sides = found.try_emplace(function.id(), Sides{function, graph.constant(0)}).first->second;
      if (seen.insert(function.id()).second) sides.terms += term;
      sides.nodes.push_back(node);
      sides.above.push_back(graph.constant(compares ? (1 - sign) / 2 : sign));
      sides.below.push_back(graph.constant(compares ? (1 + sign) / 2 : -sign));
    }
  }
  return found;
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
  explicit JumpFinder(const Model& model) : model_(model) {
    for (const Coordinate& coordinate : model.coordinates) {
      positions_.insert(coordinate.position.id());
      state_.insert({coordinate.position.id(), coordinate.velocity.id(), coordinate.momentum.id()});
    }
  }

  std::vector<Jump> find(const std::vector<Expr>& slips) {
    std::vector<Constraint> gaps, rates = model_.nonholonomic;
    for (const Expr slip : slips) rates.push_back({"", slip});
    for (const Contact& contact : model_.contacts) {
      // The gaps between solids have corners of their own, but none in time.
      const ContactPoint& point = contact.points.front();
      if (point.place[0]) continue;
      gaps.push_back({contact.name, point.gap});
      for (const Expr slip : point.slip) rates.push_back({contact.name, slip});
    }
    for (const Constraint& gap : withKinks(gaps)) {
      add(Jump::Kind::OfConstraint, gap.expression, gap.name, true);
      add(Jump::Kind::Corner, timeDerivative(gap.expression), gap.name);
    }
    for (const Constraint& level : withKinks(model_.holonomic)) {
      add(Jump::Kind::OfConstraint, level.expression, level.name);
      for (const Jump::Kind kind : {Jump::Kind::Corner, Jump::Kind::Bend})
        add(kind, timeDerivative(level.expression), level.name);
    }
    for (const Constraint& rate : withKinks(rates)) add(Jump::Kind::Corner, rate.expression, rate.name);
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
      return info.isParameter || variable == model_.graph->time() || state_.contains(variable.id());
    });
  }

  /// Of a gap, only a jump counts at which it is closed on one side.
  void add(Jump::Kind kind, Expr quantity, const std::string& name, bool isGap = false) {
    if (findSwitches({&quantity, 1}).empty()) return;
    const Expr zero = model_.graph->constant(0);
    for (const auto& [id, sides] : sidesIn(isGap ? std::vector{quantity} : summandsOf(quantity))) {
      const std::vector<Expr> variables = variablesOf(sides.function);
      const bool isInTime =
          std::ranges::none_of(variables, [&](Expr one) { return state_.contains(one.id()); });
      const bool isOfPlace = kind == Jump::Kind::OfEnergy || kind == Jump::Kind::Bend;
      if (kind == Jump::Kind::Corner ? !isInTime : isOfPlace && isInTime) continue;
      const Expr above = substitute(sides.terms, sides.nodes, sides.above);
      const Expr below = substitute(sides.terms, sides.nodes, sides.below);
      const Expr jump = above - below;
      if (!isOfState(jump) || !isOfState(sides.function) ||
          substitute(jump, {&sides.function, 1}, {&zero, 1}).isZero())
        continue;
      const Expr doubt = typedDigits * termsOf(jump) +
                         uncertainTime * spanOf(model_.settings) * apply(Op::Abs, driftOf(jump));
      Expr condition = apply(Op::Less, doubt, apply(Op::Abs, jump));
      if (isGap) condition = condition * apply(Op::LessEqual, apply(Op::Min, above, below), doubt);
      jumps_.push_back({kind, {.name = name, .when = sides.function, .condition = condition}});
    }
  }

  /// The rate of change with the positions and the time alone.
  Expr driftOf(Expr expression) const {
    std::vector<Expr> moving = variablesOf(expression);
    std::erase_if(moving,
                  [&](Expr one) { return one != model_.graph->time() && !positions_.contains(one.id()); });
    return directionalDerivatives({&expression, 1}, moving, timeDerivatives(moving))[0];
  }

  const Model& model_;
  std::unordered_set<std::uint32_t> positions_, state_;
  std::vector<Jump> jumps_;
};

}  // namespace

std::vector<Jump> findJumps(const Model& model, const std::vector<Expr>& slips) {
  return JumpFinder(model).find(slips);
}

}  // namespace vinculum
