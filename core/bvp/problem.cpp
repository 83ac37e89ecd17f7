#include "core/bvp/problem.h"

#include <algorithm>

#include "core/symbolic/subgraph.h"

namespace vinculum::bvp {

Expr Conditions::symbol(Graph& graph, Component component, bool atEnd) {
  for (const Value& value : values) {
    if (value.component == component && value.atEnd == atEnd) return value.symbol;
  }
  values.push_back({graph.variable(atEnd ? "end" : "start"), component, atEnd});
  return values.back().symbol;
}

int Conditions::depth(int unknown) const {
  int deepest = -1;
  for (const Value& value : values) {
    if (value.component.unknown == unknown) deepest = std::max(deepest, value.component.derivative);
  }
  return deepest;
}

Jet Problem::jet() const {
  int depth = 1;
  for (const Unknown& unknown : system.unknowns) depth = std::max(depth, unknown.order);
  for (const auto& value : conditions.values) depth = std::max(depth, value.component.derivative + 1);
  return {unknownCount(), depth};
}

bool Problem::isInitialValueProblem() const {
  return !periodic && std::ranges::none_of(conditions.values, &Conditions::Value::atEnd);
}

bool Problem::isFinalValueProblem() const {
  return !periodic && !conditions.values.empty() &&
         std::ranges::all_of(conditions.values, &Conditions::Value::atEnd);
}

bool isLinear(std::span<const Expr> functions, std::span<const Expr> variables) {
  const Subgraph nodes(functions);
  std::vector<int> varies = nodes.scatter<int>(variables, std::vector<int>(variables.size(), 1));
  for (int at = 0; at < nodes.size(); ++at) {
    const Op op = nodes[at].op();
    bool operand[3] = {};
    for (int i = 0; i < operandCount(op); ++i) operand[i] = varies[nodes.position(nodes[at].operand(i))] != 0;
    if (!operand[0] && !operand[1] && !operand[2]) continue;
    varies[at] = 1;
    const bool linear = op == Op::Negate || op == Op::Add || op == Op::Subtract ||
                        (op == Op::Multiply && operand[0] != operand[1]) ||
                        (op == Op::Divide && !operand[1]) || (op == Op::Select && !operand[0]);
    if (!linear) return false;
  }
  return true;
}

std::vector<Expr> jetVariables(std::span<const Unknown> unknowns) {
  std::vector<Unknown> deeper(unknowns.begin(), unknowns.end());
  for (Unknown& unknown : deeper) ++unknown.order;
  return stateVariables(deeper);
}

Expr periodicGap(const Problem& problem, Conditions& conditions, Component component) {
  const Winding winding = problem.windings.empty() ? Winding{} : problem.windings[component.unknown];
  const Expr start = conditions.symbol(problem.graph(), component, false);
  return conditions.symbol(problem.graph(), component, true) - winding.sign * start -
         (component.derivative == 0 ? winding.offset : 0);
}

}  // namespace vinculum::bvp
