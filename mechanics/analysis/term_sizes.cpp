#include "mechanics/analysis/term_sizes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

Sized applySized(Op op, Sized a, Sized b, Sized c) {
  const double value = applyOp(op, a.value, b.value, c.value);
  switch (op) {
    case Op::Negate:
    case Op::Abs: return {value, a.size};
    case Op::Add:
    case Op::Subtract: return {value, a.size + b.size};
    case Op::Multiply: return {value, std::max(a.size * std::abs(b.value), std::abs(a.value) * b.size)};
    case Op::Select: return a.value != 0 ? b : c;
    case Op::Sign:
    case Op::Less:
    case Op::LessEqual: return {value, std::abs(value)};
    default: break;
  }
  // Any other function passes on its operands' uncertainty through its slope.
  constexpr double nudge = 1e-12;
  double size = std::abs(value);
  for (const double moved :
       {applyOp(op, a.value + nudge * a.size, b.value), applyOp(op, a.value, b.value + nudge * b.size)}) {
    if (std::isfinite(moved)) size = std::max(size, std::abs(moved - value) / nudge);
  }
  return {value, size};
}

}  // namespace

TermSizes::TermSizes(std::span<const Expr> outputs, std::span<const Expr> inputs) {
  const Subgraph nodes(outputs);
  std::vector<int> indices(inputs.size());
  std::iota(indices.begin(), indices.end(), 0);
  const std::vector<int> inputAt = nodes.scatter<int>(inputs, indices);
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    Step step{.op = node.op()};
    if (node.isConstant()) step.constant = node.value();
    if (step.op == Op::Variable) step.operands[0] = inputAt[at];
    for (int i = 0; i < operandCount(step.op); ++i) step.operands[i] = nodes.position(node.operand(i));
    steps_.push_back(step);
  }
  for (const Expr output : outputs) outputs_.push_back(nodes.position(output));
}

std::vector<Sized> TermSizes::operator()(std::span<const double> inputs) const {
  std::vector<Sized> values;
  values.reserve(steps_.size());
  for (const auto& [op, operands, constant] : steps_) {
    if (op == Op::Constant || op == Op::Variable) {
      const double value = op == Op::Constant ? constant : inputs[operands[0]];
      values.push_back({value, std::abs(value)});
    } else {
      values.push_back(applySized(op, values[operands[0]], values[operands[1]], values[operands[2]]));
    }
  }
  std::vector<Sized> results;
  results.reserve(outputs_.size());
  for (const int step : outputs_) results.push_back(values[step]);
  return results;
}

}  // namespace vinculum
