#include "core/symbolic/interval.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <numbers>

namespace vinculum {
namespace {

constexpr double halfTurn = std::numbers::pi;
constexpr Interval wholeLine{-HUGE_VAL, HUGE_VAL};

Interval hullOf(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return wholeLine;
  return {std::min(values), std::max(values)};
}

Interval monotonic(Op op, Interval a, Interval domain = wholeLine) {
  return hullOf({applyOp(op, std::max(a.low, domain.low)), applyOp(op, std::min(a.high, domain.high))});
}

Interval atCorners(Op op, Interval a, Interval b) {
  const auto at = [op](double x, double y) {
    return op == Op::Multiply && (x == 0 || y == 0) ? 0 : applyOp(op, x, y);
  };
  return hullOf({at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)});
}

Interval magnitudes(Interval a) {
  return {std::max({0.0, a.low, -a.high}), std::max(std::abs(a.low), std::abs(a.high))};
}

bool meetsMultiple(Interval a, double offset, double period) {
  return offset + period * std::ceil((a.low - offset) / period) <= a.high;
}

Interval wave(Op op, Interval a, double crest) {
  if (!(a.width() < 2 * halfTurn)) return {-1, 1};
  const Interval ends = monotonic(op, a);
  return {meetsMultiple(a, crest + halfTurn, 2 * halfTurn) ? -1 : ends.low,
          meetsMultiple(a, crest, 2 * halfTurn) ? 1 : ends.high};
}

Interval reciprocals(Interval a) {
  if (a.low > 0 || a.high < 0) return {1 / a.high, 1 / a.low};
  if (a.low == 0 && a.high > 0) return {1 / a.high, HUGE_VAL};
  return a.high == 0 && a.low < 0 ? Interval{-HUGE_VAL, 1 / a.low} : wholeLine;
}

Interval powers(Interval base, Interval exponent) {
  if (base.low >= 0) return atCorners(Op::Power, magnitudes(base), exponent);
  // A negative base has a power only at whole exponents.
  if (std::ceil(exponent.low) > exponent.high)
    return atCorners(Op::Power, {0, std::max(base.high, 0.0)}, exponent);
  if (exponent.width() > 0) return wholeLine;
  if (std::fmod(exponent.low, 2) == 0) return atCorners(Op::Power, magnitudes(base), exponent);
  return exponent.low < 0 && base.high >= 0 ? wholeLine : atCorners(Op::Power, base, exponent);
}

}  // namespace

Interval square(Interval a) {
  const Interval size = magnitudes(a);
  return {size.low * size.low, size.high * size.high};
}

Interval applyOp(Op op, Interval a, Interval b, Interval c) {
  switch (op) {
    case Op::Constant:
    case Op::Variable: return a;
    case Op::Negate:
    case Op::Sign:
    case Op::Atan:
    case Op::Sinh:
    case Op::Tanh:
    case Op::Exp:
    case Op::Erf: return monotonic(op, a);
    case Op::Sqrt:
    case Op::Log: return monotonic(op, a, {0, HUGE_VAL});
    case Op::Asin:
    case Op::Acos: return monotonic(op, a, {-1, 1});
    case Op::Abs: return magnitudes(a);
    case Op::Cosh: return monotonic(op, magnitudes(a));
    case Op::Sin: return wave(op, a, halfTurn / 2);
    case Op::Cos: return wave(op, a, 0);
    case Op::Tan: return meetsMultiple(a, halfTurn / 2, halfTurn) ? wholeLine : monotonic(op, a);
    case Op::Add: return hullOf({a.low + b.low, a.high + b.high});
    case Op::Subtract: return hullOf({a.low - b.high, a.high - b.low});
    case Op::Multiply:
    case Op::Min:
    case Op::Max:
    case Op::Less:
    case Op::LessEqual: return atCorners(op, a, b);
    case Op::Divide: return atCorners(Op::Multiply, a, reciprocals(b));
    case Op::Power: return powers(a, b);
    case Op::Atan2: return a.contains(0) && b.low <= 0 ? Interval{-halfTurn, halfTurn} : atCorners(op, a, b);
    case Op::Select:
      if (!a.contains(0)) return b;
      return a.width() == 0 ? c : hullOf({b.low, b.high, c.low, c.high});
  }
  return wholeLine;
}

}  // namespace vinculum
