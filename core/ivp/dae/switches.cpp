#include "core/ivp/dae/switches.h"

#include <map>

#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

/// Gives x - y and y - x one form. Returns -1 if that changed the sign, else 1.
double normalise(Expr& function) {
  double sign = 1;
  if (function.op() == Op::Negate) {
    function = function.operand(0);
    sign = -1;
  }
  if (function.op() != Op::Subtract || function.operand(0).id() < function.operand(1).id()) return sign;
  function = function.operand(1) - function.operand(0);
  return -sign;
}

}  // namespace

std::vector<Switch> findSwitches(const MixedDae& dae) {
  Graph& graph = dae.y.front().graph();
  const Subgraph nodes(joined({dae.v, dae.p, dae.f, dae.r, dae.g, dae.k}));
  std::vector<Switch> switches;
  std::map<std::uint32_t, std::size_t> places;
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const Op op = node.op();
    const bool compares = op == Op::Less || op == Op::LessEqual;
    if (node.isFixed() || !(compares || op == Op::Abs || op == Op::Sign || op == Op::Min || op == Op::Max))
      continue;
    Expr function = operandCount(op) == 1 ? node.operand(0) : node.operand(0) - node.operand(1);
    const double sign = normalise(function);
    const auto [place, isNew] = places.try_emplace(function.id(), switches.size());
    if (isNew) switches.push_back({function});
    if (!compares && op != Op::Sign) continue;
    Switch& found = switches[place->second];
    found.jumps.push_back(node);
    found.above.push_back(graph.constant(compares ? (1 - sign) / 2 : sign));
    found.below.push_back(graph.constant(compares ? (1 + sign) / 2 : -sign));
  }

  std::vector<Expr> functions;
  functions.reserve(switches.size());
  for (const Switch& one : switches) functions.push_back(one.function);
  for (const int row : jacobian(functions, dae.z).rows) switches[row].canHold = !switches[row].jumps.empty();
  return switches;
}

MixedDae slidingAlong(MixedDae dae, std::vector<Switch>& switches, const std::vector<int>& held) {
  std::vector<Expr> forces = joined({dae.f, {dae.integrandF}});
  for (const int index : held) {
    Switch& along = switches[index];
    const Expr blend = along.function.graph().variable("blend");
    const std::vector<Expr> above = substitute(forces, along.jumps, along.above);
    const std::vector<Expr> below = substitute(forces, along.jumps, along.below);
    for (std::size_t i = 0; i < forces.size(); ++i) {
      if (above[i] != below[i]) forces[i] = 0.5 * (above[i] + below[i] + blend * (above[i] - below[i]));
    }
    dae.k.push_back(along.function);
    dae.psi.push_back(blend);
    along = {1 - square(blend)};
  }
  dae.integrandF = forces.back();
  forces.pop_back();
  dae.f = forces;
  return dae;
}

}  // namespace vinculum
