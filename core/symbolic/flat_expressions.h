#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// Expressions copied out of their graph, operands first, to be evaluated in some other arithmetic than that
/// of a Tape. Using them needs no lock on the graph.
struct FlatExpressions {
  struct Step {
    Op op = Op::Constant;
    std::array<int, 3> operands{};  // earlier steps; for a variable, the index of its input
    double constant = 0;
  };

  FlatExpressions() = default;
  /// Every variable must be among the inputs, which may also be other nodes.
  FlatExpressions(std::span<const Expr> results, std::span<const Expr> inputs);

  /// With only these outputs, and the steps that they need.
  FlatExpressions part(std::span<const int> wanted) const;

  std::vector<Step> steps;
  std::vector<int> outputs;  // steps
};

}  // namespace vinculum
