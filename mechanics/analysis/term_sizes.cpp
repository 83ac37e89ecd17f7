#include "mechanics/analysis/term_sizes.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

Sized applySized(Op op, Sized a, Sized b, Sized c) {
  const double value = applyOp(op, a.value, b.value, c.value);
  switch (op) {
    case Op::Negate:
    case Op::Abs: return {value, a.size};
    case Op::Add:
    case Op::Subtract: return {value, a.size + b.size};
    case Op::Multiply: return {value, std::fmax(a.size * std::abs(b.value), std::abs(a.value) * b.size)};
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

std::vector<Sized> evaluateWithSizes(const FlatExpressions& expressions, std::span<const double> inputs) {
  std::vector<Sized> values;
  values.reserve(expressions.steps.size());
  for (const auto& [op, operands, constant] : expressions.steps) {
    if (op == Op::Constant || op == Op::Variable) {
      const double value = op == Op::Constant ? constant : inputs[operands[0]];
      values.push_back({value, std::abs(value)});
    } else {
      values.push_back(applySized(op, values[operands[0]], values[operands[1]], values[operands[2]]));
      if (!std::isfinite(values.back().size)) values.back().size = 0;
    }
  }
  std::vector<Sized> results;
  results.reserve(expressions.outputs.size());
  for (const int step : expressions.outputs) results.push_back(values[step]);
  return results;
}

}  // namespace vinculum
