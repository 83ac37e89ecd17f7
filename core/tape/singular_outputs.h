#pragma once

#include <span>
#include <vector>

#include "core/symbolic/flat_expressions.h"
#include "core/symbolic/point_limits.h"

namespace vinculum {

/// The limits of those outputs of a tape that have just come out as 0/0 or 0·∞. It remembers the last answer,
/// since a body that rests on such a point asks the same in every lane and at every step.
class SingularOutputs {
public:
  /// The inputs are those of `all`, of which the first `moving` vary.
  const std::vector<PointLimit>& limits(const FlatExpressions& all, const std::vector<int>& outputs,
                                        std::span<const double> inputs, std::size_t moving);

private:
  std::vector<int> outputs_;
  FlatExpressions part_;
  std::vector<std::pair<int, double>> inputsUsed_;  // by the part, with their last values
  std::vector<PointLimit> limits_;
};

}  // namespace vinculum
