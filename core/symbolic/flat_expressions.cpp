#include "core/symbolic/flat_expressions.h"

#include <numeric>

#include "core/symbolic/subgraph.h"

namespace vinculum {

FlatExpressions::FlatExpressions(std::span<const Expr> results, std::span<const Expr> inputs) {
  const Subgraph nodes(results);
  std::vector<int> indices(inputs.size());
  std::iota(indices.begin(), indices.end(), 0);
  const std::vector<int> inputAt = nodes.scatter<int>(inputs, indices, -1);
  steps.reserve(nodes.size());
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    Step step{.op = inputAt[at] >= 0 ? Op::Variable : node.op()};
    if (step.op == Op::Constant) step.constant = node.value();
    if (step.op == Op::Variable) step.operands[0] = inputAt[at];
    for (int i = 0; i < operandCount(step.op); ++i) step.operands[i] = nodes.position(node.operand(i));
    steps.push_back(step);
  }
  for (const Expr result : results) outputs.push_back(nodes.position(result));
}

FlatExpressions FlatExpressions::part(std::span<const int> wanted) const {
  std::vector<bool> needed(steps.size(), false);
  for (const int output : wanted) needed[outputs[output]] = true;
  for (std::size_t at = steps.size(); at-- > 0;) {
    for (int i = 0; needed[at] && i < operandCount(steps[at].op); ++i) needed[steps[at].operands[i]] = true;
  }
  FlatExpressions result;
  std::vector<int> places(steps.size());
  for (std::size_t at = 0; at < steps.size(); ++at) {
    if (!needed[at]) continue;
    places[at] = static_cast<int>(result.steps.size());
    Step& step = result.steps.emplace_back(steps[at]);
    for (int i = 0; i < operandCount(step.op); ++i) step.operands[i] = places[step.operands[i]];
  }
  for (const int output : wanted) result.outputs.push_back(places[outputs[output]]);
  return result;
}

}  // namespace vinculum
