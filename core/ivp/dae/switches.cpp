#include "core/ivp/dae/switches.h"

#include <unordered_set>

#include "core/symbolic/subgraph.h"

namespace vinculum {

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

std::vector<Expr> findSwitches(std::span<const Expr> expressions) {
  const Subgraph nodes(expressions);
  std::vector<Expr> switches;
  std::unordered_set<std::uint32_t> known;
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const Op op = node.op();
    const bool compares = op == Op::Less || op == Op::LessEqual;
    if (node.isFixed() || !(compares || op == Op::Abs || op == Op::Sign || op == Op::Min || op == Op::Max))
      continue;
    Expr function = operandCount(op) == 1 ? node.operand(0) : node.operand(0) - node.operand(1);
    normalise(function);
    if (known.insert(function.id()).second) switches.push_back(function);
  }
  return switches;
}

}  // namespace vinculum
