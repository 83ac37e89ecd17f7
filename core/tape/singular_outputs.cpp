#include "core/tape/singular_outputs.h"

#include <utility>

namespace vinculum {

const std::vector<PointLimit>& SingularOutputs::limits(const FlatExpressions& all,
                                                       const std::vector<int>& outputs,
                                                       std::span<const double> inputs, std::size_t moving) {
  bool known = outputs == outputs_;
  if (!known) {
    outputs_ = outputs;
    part_ = all.part(outputs);
    inputsUsed_.clear();
    for (const FlatExpressions::Step& step : part_.steps) {
      if (step.op == Op::Variable) inputsUsed_.emplace_back(step.operands[0], 0);
    }
  }
  for (auto& [index, value] : inputsUsed_)
    known = std::exchange(value, inputs[index]) == inputs[index] && known;
  if (!known) limits_ = limitsAtSingularity(part_, inputs, moving);
  return limits_;
}

}  // namespace vinculum
