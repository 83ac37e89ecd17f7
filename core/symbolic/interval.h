#pragma once

#include "core/symbolic/graph.h"

namespace vinculum {

/// The values from `low` to `high`, either of which may be infinite.
struct Interval {
  double low = 0, high = 0;

  double width() const { return high - low; }
  bool contains(double value) const { return low <= value && value <= high; }
};

/// Bounds an operation over all values of its operands at which it is defined, up to rounding. Operands that
/// it does not take are ignored. Where it is nowhere defined, the result is the whole line.
Interval applyOp(Op op, Interval a, Interval b = {}, Interval c = {});

/// Tighter than the product of an interval with itself, which does not know that both factors are the same.
Interval square(Interval a);

}  // namespace vinculum
