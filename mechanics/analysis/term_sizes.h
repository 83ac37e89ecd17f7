#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// A value, and the size of the terms that made it. Rounding has changed it by about epsilon times that size.
struct Sized {
  double value = 0, size = 0;
};

/// Evaluates expressions with a running error bound (Higham, Accuracy and Stability of Numerical Algorithms,
/// section 3.3). That tells a balance of forces from a small force, in any units. Independent of its graph.
class TermSizes {
public:
  TermSizes() = default;
  TermSizes(std::span<const Expr> outputs, std::span<const Expr> inputs);

  std::vector<Sized> operator()(std::span<const double> inputs) const;

private:
  struct Step {
    Op op = Op::Constant;
    std::array<int, 3> operands{};  // earlier steps; for a variable, the index of its input
    double constant = 0;
  };

  std::vector<Step> steps_;
  std::vector<int> outputs_;
};

}  // namespace vinculum
