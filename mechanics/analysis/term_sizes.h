#pragma once

#include <span>
#include <vector>

#include "core/symbolic/flat_expressions.h"

namespace vinculum {

/// A value, and the size of the terms that made it. Rounding has changed it by about epsilon times that size.
struct Sized {
  double value = 0, size = 0;
};

/// Evaluates expressions with a running error bound (Higham, Accuracy and Stability of Numerical Algorithms,
/// section 3.3). That tells a balance of forces from a small force, in any units.
/// A term that has no value adds nothing to the size.
std::vector<Sized> evaluateWithSizes(const FlatExpressions& expressions, std::span<const double> inputs);

}  // namespace vinculum
