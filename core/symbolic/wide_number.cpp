#include "core/symbolic/wide_number.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace vinculum {
namespace {

// A shift by this many bits takes any mantissa out of the range of doubles.
constexpr double widestShift = 4096;
// Up to here, the exponentials of doubles neither overflow nor lose digits.
constexpr double greatestPlainExponent = 700;

double shiftedBy(double mantissa, double bits) {
  return std::ldexp(mantissa, static_cast<int>(std::clamp(bits, -widestShift, widestShift)));
}

WideNumber scaledBy(WideNumber a, double factor) {
  return WideNumber(factor * a.mantissa(), a.exponent());
}

WideNumber wideSum(WideNumber a, WideNumber b) {
  if (a.mantissa() == 0) return b;
  if (b.mantissa() == 0) return a;
  const double top = std::max(a.exponent(), b.exponent());
  return WideNumber(shiftedBy(a.mantissa(), a.exponent() - top) + shiftedBy(b.mantissa(), b.exponent() - top),
                    top);
}

WideNumber twoToThe(double power) {
  if (!std::isfinite(power)) return WideNumber(std::exp2(power));
  return WideNumber(std::exp2(power - std::floor(power)), std::floor(power));
}

WideNumber wideExponential(double x) {
  return std::abs(x) < greatestPlainExponent ? WideNumber(std::exp(x)) : twoToThe(x * std::numbers::log2e);
}

double binaryLogarithm(WideNumber a) {
  return std::log2(a.mantissa()) + a.exponent();
}

bool fitsDouble(WideNumber a) {
  return a.exponent() == 0 || std::isnormal(a.rounded());
}

WideNumber widePower(WideNumber base, double exponent) {
  const WideNumber plain(std::pow(base.rounded(), exponent));
  if (base.mantissa() == 0 || (fitsDouble(base) && std::isnormal(plain.rounded()))) return plain;
  const double sign = std::copysign(1.0, base.mantissa());
  return scaledBy(twoToThe(exponent * binaryLogarithm(scaledBy(base, sign))), std::pow(sign, exponent));
}

}  // namespace

WideNumber::WideNumber(double value, double exponent) : mantissa_(value) {
  if (value == 0 || !std::isfinite(value)) return;
  int own = 0;
  mantissa_ = std::frexp(value, &own);
  exponent_ = exponent + own;
}

double WideNumber::rounded() const {
  return std::isnan(exponent_) ? exponent_ : shiftedBy(mantissa_, exponent_);
}

WideNumber applyOp(Op op, WideNumber a, WideNumber b, WideNumber c) {
  const double x = a.rounded();
  if (op != Op::Select && (std::isnan(x) || (operandCount(op) == 2 && std::isnan(b.mantissa()))))
    return WideNumber(applyOp(op, x, b.rounded()));
  const auto difference = [&] { return wideSum(a, scaledBy(b, -1)); };
  switch (op) {
    case Op::Negate:
    case Op::Abs: return WideNumber(applyOp(op, a.mantissa()), a.exponent());
    case Op::Sign: return WideNumber(applyOp(op, a.mantissa()));
    case Op::Add: return wideSum(a, b);
    case Op::Subtract: return difference();
    case Op::Multiply: return WideNumber(a.mantissa() * b.mantissa(), a.exponent() + b.exponent());
    case Op::Divide: return WideNumber(a.mantissa() / b.mantissa(), a.exponent() - b.exponent());
    case Op::Sqrt: return widePower(a, 0.5);
    case Op::Power: return widePower(a, b.rounded());
    case Op::Exp: return wideExponential(x);
    case Op::Log: return WideNumber(fitsDouble(a) ? std::log(x) : std::numbers::ln2 * binaryLogarithm(a));
    case Op::Sinh:
    case Op::Cosh:
      if (std::abs(x) < greatestPlainExponent) break;
      return scaledBy(wideExponential(std::abs(x)), op == Op::Sinh && x < 0 ? -0.5 : 0.5);
    case Op::Min: return difference().mantissa() < 0 ? a : b;
    case Op::Max: return difference().mantissa() > 0 ? a : b;
    case Op::Less:
    case Op::LessEqual: return WideNumber(applyOp(op, difference().mantissa(), 0.0));
    case Op::Select: return a.mantissa() != 0 ? b : c;
    default: break;
  }
  return WideNumber(applyOp(op, x, b.rounded()));
}

}  // namespace vinculum
