#pragma once

#include <span>
#include <vector>

#include "core/symbolic/flat_expressions.h"
#include "core/symbolic/power_series.h"

namespace vinculum {

/// What an expression tends to at a point. The chain rule can give 0/0 or 0·∞ where a function is smooth, as
/// for sqrt(x^2 + y^2)^3 at the origin, or a wrong number, as for abs(x)^2; the limit is right in each case.
struct PointLimit {
  enum Kind {
    Ordinary,   // no part of it is singular or has a kink there, so plain arithmetic is right
    Single,     // it has one limit, from every side on which it is defined
    Several,    // it depends on the side; the value is that of the first
    Unbounded,  // on some side
    Undefined,  // on every side
  };

  Kind kind = Ordinary;
  double value = 0;  // for Single and Several
};

/// The inputs, as they come to a point along some path.
using Approach = std::vector<PowerSeries>;

/// Of each output, over these approaches to one point.
std::vector<PointLimit> limitsAlong(const FlatExpressions& expressions, std::span<const Approach> approaches);

/// From a few directions in no special position, in which the first `moving` inputs move. Here sign and the
/// comparisons keep the value that they have at the point, so that only a singularity can make the limits
/// differ. An output that is finite in WideNumbers has that value as its Single limit. Where plain arithmetic
/// meets no exact 0/0, x/0 or power of 0, every other is Ordinary.
std::vector<PointLimit> limitsAtSingularity(const FlatExpressions& expressions,
                                            std::span<const double> inputs, std::size_t moving);

/// Entries for the directions of those approaches, none near 0 and no two alike. Each odd-numbered direction
/// is the opposite of the one before, and the first is positive throughout.
double genericSlope(int direction, std::size_t index);
inline constexpr int genericDirections = 4;

}  // namespace vinculum
