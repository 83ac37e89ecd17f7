#pragma once

#include "core/symbolic/graph.h"

namespace vinculum {

/// A number with the digits of a double and practically no bound on its exponent. In this arithmetic
/// sinh(x)/cosh(x)^3 is 0 for a large x, where doubles give ∞/∞.
class WideNumber {
public:
  WideNumber() = default;
  /// value · 2^exponent, for a whole exponent.
  explicit WideNumber(double value, double exponent = 0);

  /// From 0.5 up to 1 in size, unless the number is 0, infinite or NaN.
  double mantissa() const { return mantissa_; }
  double exponent() const { return exponent_; }
  /// The nearest double, which may be 0 or infinite.
  double rounded() const;

private:
  double mantissa_ = 0, exponent_ = 0;
};

/// As for doubles.
WideNumber applyOp(Op op, WideNumber a, WideNumber b, WideNumber c);

}  // namespace vinculum
