#include "mechanics/model/fixed_values.h"

#include <cmath>

namespace vinculum {

double FixedValues::operator()(Expr root) {
  if (root.isConstant()) return root.value();
  pending_.assign(1, root);
  while (!pending_.empty()) {
    const Expr node = pending_.back();
    const std::size_t waiting = pending_.size();
    if (!known_.contains(node.id())) {
      std::array<double, 3> operands{node.isConstant() ? node.value() : NAN};
      for (int i = 0; i < operandCount(node.op()); ++i) {
        if (const auto found = known_.find(node.operand(i).id()); found != known_.end()) {
          operands[i] = found->second;
        } else {
          pending_.push_back(node.operand(i));
        }
      }
      if (pending_.size() > waiting) continue;
      known_[node.id()] = applyOp(node.op(), operands[0], operands[1], operands[2]);
    }
    pending_.pop_back();
  }
  return known_[root.id()];
}

}  // namespace vinculum
