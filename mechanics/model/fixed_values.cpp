#include "mechanics/model/fixed_values.h"

#include <fmt/core.h>

#include <cmath>

#include "core/text.h"
#include "mechanics/model/scope.h"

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

std::vector<double> parameterValues(const std::vector<Parameter>& parameters,
                                    const std::vector<std::pair<int, double>>& changed) {
  std::vector<double> values(parameters.size());
  std::vector<bool> given(parameters.size());
  for (const auto& [index, value] : changed) {
    values[index] = value;
    given[index] = true;
  }
  FixedValues valueOf;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (!given[i]) values[i] = valueOf(parameters[i].definition);
    if (!std::isfinite(values[i])) {
      throw Error(Failure::Input, fmt::format("the parameter {} does not come to a finite number",
                                              inQuotes(parameters[i].name)));
    }
    valueOf.set(parameters[i].symbol, values[i]);
  }
  return values;
}

}  // namespace vinculum
