#include "core/language/formula_builder.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/symbolic/calculus.h"

namespace vinculum {

using Step = Formula::Step;

void Vocabulary::spend(std::size_t steps, std::size_t offset) {
  spent_ += steps;
  if (spent_ > mostBuildingSteps) {
    throw ExpressionError(fmt::format("written out, the sums, families and der() pass the limit of {} terms",
                                      mostBuildingSteps),
                          offset);
  }
}

long Vocabulary::index(Expr value, std::size_t offset) {
  if (!value.isFixed()) throw ExpressionError("an index or a range may depend on parameters only", offset);
  const double number = value.isConstant() ? value.value() : indexValue(value);
  if (number != std::round(number)) {
    throw ExpressionError(fmt::format("an index or a range must be whole, but this comes to {}", number),
                          offset);
  }
  if (std::abs(number) > 1e9) {
    throw ExpressionError(fmt::format("the index {} is past the limit of 1e9", number), offset);
  }
  return static_cast<long>(number);
}

Expr Vocabulary::derivative(Expr function, std::size_t offset) {
  Graph& graph = function.graph();
  if (function.op() == Op::Variable) return graph.rate(function);
  const std::vector<std::uint32_t> nodes = graph.reachable({&function, 1});
  spend(nodes.size(), offset);
  orders_.resize(graph.size(), 0);
  int order = 0;
  for (const std::uint32_t id : nodes) {
    // A number that a high derivative happened to make first may stand in any other expression.
    if (!graph.node(id).fixed) order = std::max<int>(order, orders_[id]);
  }
  if (order == highestUsualOrder && (spentOnHigherOrders_ += nodes.size()) > mostStepsOfHigherOrders) {
    throw ExpressionError(
        fmt::format("written out, the derivatives of orders above {} pass the limit of {} terms",
                    highestUsualOrder, mostStepsOfHigherOrders),
        offset);
  }
  differentiated.push_back(function);
  const Expr result = timeDerivative(function);
  orders_.resize(graph.size(), static_cast<std::uint8_t>(std::min(order + 1, highestUsualOrder)));
  return result;
}

std::string withIndices(std::string_view pattern, const std::vector<long>& indices) {
  std::string name;
  auto index = indices.begin();
  for (const char letter : pattern) {
    if (letter == '#' && index != indices.end()) {
      name += std::to_string(*index++);
    } else {
      name += letter;
    }
  }
  return name;
}

void checkRange(long first, long last, std::size_t offset) {
  if (last - first >= largestFamily) {
    throw ExpressionError(
        fmt::format("the range {}..{} is past the limit of {} members", first, last, largestFamily), offset);
  }
}

Expr FormulaBuilder::resume(Vocabulary& vocabulary) {
  while (next_ < formula_->steps.size()) {
    const Step& step = formula_->steps[next_];
    vocabulary.spend(1 + step.name.size() / 16 + bindings_.size() / 8, step.offset);
    if (step.kind == Step::Kind::Name || step.kind == Step::Kind::Multiplier) {
      if (!pushName(step, vocabulary)) return {};
      ++next_;
    } else {
      ++next_;
      execute(step, vocabulary);
    }
    if (graph_->size() > mostOperations) {
      throw ExpressionError(fmt::format("the expressions pass the limit of {} operations", mostOperations),
                            step.offset);
    }
  }
  return stack_.back();
}

bool FormulaBuilder::pushName(const Step& step, Vocabulary& vocabulary) {
  for (auto bound = bindings_.rbegin(); bound != bindings_.rend() && step.kind == Step::Kind::Name; ++bound) {
    if (bound->first != step.name) continue;
    stack_.push_back(bound->second);
    return true;
  }
  std::vector<long> indices;
  for (auto index = stack_.end() - step.count; index != stack_.end(); ++index) {
    indices.push_back(vocabulary.index(*index, step.offset));
  }
  const std::string name = withIndices(step.name, indices);
  const Expr value = step.kind == Step::Kind::Name ? vocabulary.find(name, step.offset)
                                                   : vocabulary.multiplier(name, step.offset);
  if (!value) return false;
  stack_.resize(stack_.size() - step.count);
  stack_.push_back(value);
  return true;
}

void FormulaBuilder::execute(const Step& step, Vocabulary& vocabulary) {
  switch (step.kind) {
    case Step::Kind::Number: return stack_.push_back(graph_->constant(step.value));
    case Step::Kind::Operation: return operate(step);
    case Step::Kind::Swap: return std::swap(stack_.back(), stack_[stack_.size() - 2]);
    case Step::Kind::Derivative: stack_.back() = vocabulary.derivative(stack_.back(), step.offset); return;
    case Step::Kind::Call:
      stack_.back() = vocabulary.call(step.name, step.count == 1 ? stack_.back() : Expr(), step.offset);
      return;
    case Step::Kind::SumFrom: return beginSum(step, vocabulary);
    case Step::Kind::SumNext: return addTerm(step);
    case Step::Kind::If:
      // The branch not taken is never read, so `if(i > 1, x[i-1], 0)` needs no x[0].
      branches_.push_back(stack_.back().isFixed() ? vocabulary.settled(stack_.back()) : std::nullopt);
      if (branches_.back().has_value()) pop();
      if (branches_.back() == false) next_ = step.target;
      return;
    case Step::Kind::Else:
      if (branches_.back() == true) next_ = step.target;
      return;
    case Step::Kind::EndIf:
      if (!branches_.back().has_value()) {
        const Expr otherwise = pop();
        const Expr then = pop();
        stack_.back() = apply(Op::Select, stack_.back(), then, otherwise);
      }
      return branches_.pop_back();
    default: return;
  }
}

void FormulaBuilder::operate(const Step& step) {
  const Expr second = operandCount(step.op) == 2 ? pop() : Expr();
  if (step.op == Op::Divide && second.isZero()) throw ExpressionError("division by zero", step.offset);
  const Expr result = stack_.back() = apply(step.op, stack_.back(), second);
  if (result.isConstant() && !std::isfinite(result.value())) {
    throw ExpressionError(
        std::isnan(result.value()) ? "this has no real value" : "this is not a finite number", step.offset);
  }
}

void FormulaBuilder::beginSum(const Step& step, Vocabulary& vocabulary) {
  const long last = vocabulary.index(pop(), step.offset);
  const long first = vocabulary.index(pop(), step.offset);
  checkRange(first, last, step.offset);
  stack_.push_back(graph_->constant(0));
  if (last < first) {
    next_ = step.target;
    return;
  }
  // Nested ranges that are far too long are refused now. The margin is for inner ranges that shrink.
  auto terms = static_cast<double>(last - first + 1);
  for (std::size_t outer = 1; outer <= lastIndices_.size(); ++outer) {
    terms *= 1 + (static_cast<double>(lastIndices_[lastIndices_.size() - outer]) -
                  bindings_[bindings_.size() - outer].second.value()) /
                     4;
  }
  if (terms > mostBuildingSteps) vocabulary.spend(mostBuildingSteps, step.offset);
  lastIndices_.push_back(last);
  bindings_.emplace_back(step.name, graph_->constant(static_cast<double>(first)));
}

void FormulaBuilder::addTerm(const Step& step) {
  operate({.offset = step.offset, .op = Op::Add});
  Expr& index = bindings_.back().second;
  if (index.value() < static_cast<double>(lastIndices_.back())) {
    index = graph_->constant(index.value() + 1);
    next_ = step.target;
    return;
  }
  bindings_.pop_back();
  lastIndices_.pop_back();
}

Expr FormulaBuilder::pop() {
  const Expr top = stack_.back();
  stack_.pop_back();
  return top;
}

}  // namespace vinculum
