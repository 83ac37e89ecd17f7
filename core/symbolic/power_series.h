#pragma once

#include <array>
#include <limits>
#include <span>

#include "core/symbolic/graph.h"

namespace vinculum {

/// How a quantity behaves as ε falls to 0 from above: the first few terms of a sum of real powers of ε, and
/// the power of what is left out. In this arithmetic 0/0 and 0·∞ have a value, if they have a limit.
class PowerSeries {
public:
  struct Term {
    double power = 0, coefficient = 0;
  };

  /// Exactly 0.
  PowerSeries() = default;
  /// Exactly value + slope ε^power.
  explicit PowerSeries(double value, double slope = 0, double power = 1);
  /// No more is known than that it is of the order of ε^power.
  static PowerSeries ofOrder(double power);
  /// Outside the domain of a function, or beyond this arithmetic.
  static PowerSeries undefined() { return ofOrder(std::numeric_limits<double>::quiet_NaN()); }

  /// By rising power; no coefficient is 0.
  std::span<const Term> terms() const { return {terms_.data(), count_}; }
  /// The power of what is left out: infinite if nothing is.
  double order() const { return order_; }
  bool isDefined() const { return order_ == order_; }
  double leadingPower() const { return count_ > 0 ? terms_[0].power : order_; }
  /// Infinite if it grows without bound, and NaN if it is undefined.
  double limit() const;

  /// The power must exceed those that it has. A term that there is no room for lowers the order.
  void append(Term term);

private:
  /// Enough for two derivatives of (1 - cos r)/r^2, in which the first three terms cancel.
  static constexpr std::size_t mostTerms = 6;

  std::array<Term, mostTerms> terms_;
  std::size_t count_ = 0;
  double order_ = std::numeric_limits<double>::infinity();
};

/// As for numbers. Terms that cancel but for rounding are taken to cancel exactly.
PowerSeries applyOp(Op op, const PowerSeries& a, const PowerSeries& b, const PowerSeries& c);

}  // namespace vinculum
