#include "core/ivp/dae/parts.h"

#include "core/disjoint_sets.h"
#include "core/symbolic/lists.h"
#include "core/symbolic/subgraph.h"

namespace vinculum {

Parts findParts(const MixedDae& dae) {
  const Subgraph nodes(joined({dae.y, dae.z, dae.lambda, dae.psi, dae.v, dae.p, dae.f, dae.r, dae.g, dae.k}));
  const Expr time = dae.y.front().graph().time();
  DisjointSets sets(nodes.size());
  // What depends on time and parameters alone joins nothing.
  std::vector<char> moves(nodes.size(), 0);
  const auto join = [&](int at, Expr other) {
    const int place = nodes.position(other);
    if (moves[place] == 0) return;
    moves[at] = 1;
    sets.join(at, place);
  };
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    if (node.isFixed()) continue;
    if (node.op() == Op::Variable && node != time) moves[at] = 1;
    for (int i = 0; i < operandCount(node.op()); ++i) join(at, node.operand(i));
  }
  const auto joinEach = [&](const std::vector<Expr>& variables, const std::vector<Expr>& functions) {
    for (std::size_t i = 0; i < variables.size(); ++i) join(nodes.position(variables[i]), functions[i]);
  };
  for (const auto* functions : {&dae.z, &dae.v, &dae.p, &dae.f, &dae.r}) joinEach(dae.y, *functions);
  joinEach(dae.lambda, dae.g);
  joinEach(dae.psi, dae.k);

  Parts parts;
  std::vector<int> numbers(nodes.size(), -1);
  for (const Expr position : dae.y) {
    int& number = numbers[sets.find(nodes.position(position))];
    if (number < 0) number = parts.count++;
    parts.of.push_back(number);
  }
  return parts;
}

}  // namespace vinculum
