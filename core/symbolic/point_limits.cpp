#include "core/symbolic/point_limits.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/symbolic/wide_number.h"

namespace vinculum {
namespace {

/// Limits from two sides come by different roundings, in sums that partly cancel.
constexpr double sameLimit = 1e-9;

enum class Jumps { FollowTheApproach, KeepTheirValue };

struct Approached {
  PowerSeries series;
  bool ordinary = true;
};

/// Whether the operation is smooth at the limits of its operands.
bool isSmoothAt(Op op, const PowerSeries& a, const PowerSeries& b) {
  switch (op) {
    case Op::Sqrt:
    case Op::Abs:
    case Op::Sign:
    case Op::Log:
    case Op::Power: return a.limit() != 0;
    case Op::Divide: return b.limit() != 0;
    case Op::Atan2: return a.limit() != 0 || b.limit() != 0;
    case Op::Min:
    case Op::Max:
    case Op::Less:
    case Op::LessEqual: return applyOp(Op::Subtract, a, b, {}).limit() != 0;
    default: return true;
  }
}

template <typename Input>
std::vector<Approached> follow(const FlatExpressions& expressions, Input input, Jumps jumps) {
  std::vector<Approached> values(expressions.steps.size());
  for (std::size_t at = 0; at < values.size(); ++at) {
    const auto& [op, operands, constant] = expressions.steps[at];
    if (operandCount(op) == 0) {
      values[at].series = op == Op::Constant ? PowerSeries(constant) : input(operands[0]);
      continue;
    }
    const Approached &a = values[operands[0]], &b = values[operands[1]], &c = values[operands[2]];
    const bool held =
        jumps == Jumps::KeepTheirValue && (op == Op::Sign || op == Op::Less || op == Op::LessEqual);
    values[at].series = held ? PowerSeries(applyOp(op, a.series.limit(), b.series.limit()))
                             : applyOp(op, a.series, b.series, c.series);
    const Approached& second = op == Op::Select && a.series.limit() == 0 ? c : b;
    values[at].ordinary =
        a.ordinary && (operandCount(op) == 1 || second.ordinary) && isSmoothAt(op, a.series, b.series);
  }
  return values;
}

void include(PointLimit& limit, double value) {
  if (std::isnan(value) || limit.kind == PointLimit::Unbounded) return;
  if (std::isinf(value))
    limit.kind = PointLimit::Unbounded;
  else if (limit.kind == PointLimit::Undefined)
    limit = {PointLimit::Single, value};
  else if (std::abs(value - limit.value) > sameLimit * std::abs(value))
    limit.kind = PointLimit::Several;
}

/// input(approach, index) gives a PowerSeries.
template <typename Input>
std::vector<PointLimit> limitsOver(const FlatExpressions& expressions, int approaches, Input input,
                                   Jumps jumps) {
  std::vector<PointLimit> limits(expressions.outputs.size());
  bool allOrdinary = true;
  for (int approach = 0; approach < approaches && (approach == 0 || !allOrdinary); ++approach) {
    const std::vector<Approached> values = follow(
        expressions, [&](int index) { return input(approach, index); }, jumps);
    for (std::size_t i = 0; i < limits.size(); ++i) {
      const auto& [series, ordinary] = values[expressions.outputs[i]];
      if (approach == 0 && !ordinary) limits[i].kind = PointLimit::Undefined;
      if (limits[i].kind == PointLimit::Ordinary) continue;
      allOrdinary = false;
      include(limits[i], series.limit());
    }
  }
  return limits;
}

/// The outputs, with no overflow on the way to them.
std::vector<double> withoutOverflow(const FlatExpressions& expressions, std::span<const double> inputs) {
  std::vector<WideNumber> values(expressions.steps.size());
  for (std::size_t at = 0; at < values.size(); ++at) {
    const auto& [op, operands, constant] = expressions.steps[at];
    if (operandCount(op) == 0) {
      values[at] = WideNumber(op == Op::Constant ? constant : inputs[operands[0]]);
      continue;
    }
    values[at] = applyOp(op, values[operands[0]], values[operands[1]], values[operands[2]]);
  }
  std::vector<double> outputs;
  outputs.reserve(expressions.outputs.size());
  for (const auto at : expressions.outputs) outputs.push_back(values[at].rounded());
  return outputs;
}

bool meetsSingularity(const FlatExpressions& expressions, std::span<const double> inputs) {
  std::vector<double> values(expressions.steps.size());
  for (std::size_t at = 0; at < values.size(); ++at) {
    const auto& [op, operands, constant] = expressions.steps[at];
    if (operandCount(op) == 0) {
      values[at] = op == Op::Constant ? constant : inputs[operands[0]];
      continue;
    }
    const double a = values[operands[0]], b = values[operands[1]];
    if (op == Op::Divide ? b == 0 : (op == Op::Power || op == Op::Log) && a == 0) return true;
    values[at] = applyOp(op, a, b, values[operands[2]]);
  }
  return false;
}

std::vector<PointLimit> limitsFromAllSides(const FlatExpressions& expressions, std::span<const double> inputs,
                                           std::size_t moving) {
  if (!meetsSingularity(expressions, inputs)) return std::vector<PointLimit>(expressions.outputs.size());
  const auto input = [&](int direction, std::size_t index) {
    return PowerSeries(inputs[index], index < moving ? genericSlope(direction, index) : 0);
  };
  // Holding the jumps first would hide a cusp: the slope of abs(x)^0.5 has the factor sign(x).
  std::vector<PointLimit> limits =
      limitsOver(expressions, genericDirections, input, Jumps::FollowTheApproach);
  if (std::ranges::count(limits, PointLimit::Several, &PointLimit::kind) == 0) return limits;
  const std::vector<PointLimit> held =
      limitsOver(expressions, genericDirections, input, Jumps::KeepTheirValue);
  for (std::size_t i = 0; i < limits.size(); ++i) {
    if (limits[i].kind == PointLimit::Several && held[i].kind == PointLimit::Single) limits[i] = held[i];
  }
  return limits;
}

}  // namespace

double genericSlope(int direction, std::size_t index) {
  // The fractional parts of multiples of irrationals are evenly spread and never repeat. The square keeps the
  // differences of neighbours, which scenes are full of, from being equal too.
  const auto spread = [&](double irrational) {
    return std::fmod(static_cast<double>((index + 1) * (index + 2)) * irrational, 1);
  };
  const double size = 1 + spread(direction < 2 ? std::numbers::phi : std::numbers::sqrt2);
  const bool negative = direction >= 2 && index % 2 == 1;
  return negative == (direction % 2 == 1) ? size : -size;
}

std::vector<PointLimit> limitsAlong(const FlatExpressions& expressions,
                                    std::span<const Approach> approaches) {
  return limitsOver(
      expressions, static_cast<int>(approaches.size()),
      [&](int approach, int index) { return approaches[approach][index]; }, Jumps::FollowTheApproach);
}

std::vector<PointLimit> limitsAtSingularity(const FlatExpressions& expressions,
                                            std::span<const double> inputs, std::size_t moving) {
  const std::vector<double> values = withoutOverflow(expressions, inputs);
  const auto isFinite = [](double value) { return std::isfinite(value); };
  std::vector<PointLimit> limits = std::ranges::all_of(values, isFinite)
                                       ? std::vector<PointLimit>(values.size())
                                       : limitsFromAllSides(expressions, inputs, moving);
  for (std::size_t i = 0; i < limits.size(); ++i) {
    if (isFinite(values[i])) limits[i] = {PointLimit::Single, values[i]};
  }
  return limits;
}

}  // namespace vinculum
