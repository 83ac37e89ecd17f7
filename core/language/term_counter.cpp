#include "core/language/term_counter.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// Past these, the counter settles for a lower count.
constexpr std::size_t mostCountingSteps = 5'000'000;
constexpr int deepestCounting = 100;

}  // namespace

double TermCounter::count(const Formula& formula, std::span<const Bindings* const> members) {
  if (members.empty()) return 0;
  steps_ = formula.steps;
  bound_.clear();
  for (const auto& binding : *members.front()) bound_.emplace_back(binding.first, NAN);
  const auto bind = [&](std::size_t member) {
    for (std::size_t i = 0; i < bound_.size(); ++i) {
      const Expr value = (*members[member])[i].second;
      bound_[i].second = value.isConstant() ? value.value() : NAN;
    }
  };
  return repeated(members.size(), bind, 0, steps_.size());
}

// One walk with the indices unknown serves for all of them, unless an inner range depends on one.
double TermCounter::repeated(std::size_t times, const std::function<void(std::size_t)>& bind,
                             std::size_t from, std::size_t to) {
  const auto once = [&] {
    const double count = walk(from, to);
    pop();
    return count;
  };
  const bool skippedBefore = std::exchange(skippedSum_, false);
  const double least = once();
  double total = 0;
  std::size_t done = 0;
  if (skippedSum_) {
    for (; done < times && effort_ < mostCountingSteps && total <= mostBuildingSteps; ++done) {
      bind(done);
      total += once();
    }
  }
  skippedSum_ = skippedSum_ || skippedBefore;
  return total + static_cast<double>(times - done) * least;
}

// The steps are those of one whole expression, whose value is left on the stack.
double TermCounter::walk(std::size_t from, std::size_t to) {
  using StepKind = Formula::Step::Kind;
  const std::size_t height = stack_.size();
  double count = 0;
  ++depth_;
  for (std::size_t at = from; at < to && depth_ < deepestCounting; ++at, ++count, ++effort_) {
    const Formula::Step& step = steps_[at];
    switch (step.kind) {
      case StepKind::Number: stack_.push_back(step.value); break;
      case StepKind::Name:
      case StepKind::Multiplier:
        stack_.resize(stack_.size() - step.count);
        stack_.push_back(step.kind == StepKind::Name && step.count == 0 ? valueOf(step) : NAN);
        break;
      case StepKind::Operation: {
        const double second = operandCount(step.op) == 2 ? pop() : 0, first = pop();
        stack_.push_back(std::isnan(first) || std::isnan(second) ? NAN : applyOp(step.op, first, second));
        break;
      }
      case StepKind::Swap: std::swap(stack_.back(), stack_[stack_.size() - 2]); break;
      case StepKind::SumFrom:
        count += walkSum(at);
        at = step.target - 1;
        break;
      case StepKind::If:
        count += walkChoice(at);
        at = steps_[step.target - 1].target;
        break;
      default: stack_.back() = NAN;
    }
  }
  --depth_;
  stack_.resize(height + 1, NAN);
  return count;
}

double TermCounter::walkSum(std::size_t at) {
  const double last = pop(), first = pop();
  stack_.push_back(NAN);
  skippedSum_ = skippedSum_ || std::isnan(last - first);
  // A range that is too long has a message of its own.
  if (!(last >= first && last - first < largestFamily)) return 0;
  const std::size_t terms = static_cast<std::size_t>(last - first) + 1;
  bound_.emplace_back(steps_[at].name, NAN);
  const auto bind = [&](std::size_t term) { bound_.back().second = first + static_cast<double>(term); };
  const double count = repeated(terms, bind, at + 1, steps_[at].target - 1);
  bound_.pop_back();
  return count + static_cast<double>(terms);
}

double TermCounter::walkChoice(std::size_t at) {
  const std::size_t otherwise = steps_[at].target, end = steps_[otherwise - 1].target;
  const double condition = pop();
  if (!std::isnan(condition)) return condition != 0 ? walk(at + 1, otherwise - 1) : walk(otherwise, end);
  const double fewer = std::min(walk(at + 1, otherwise - 1), walk(otherwise, end));
  pop();
  stack_.back() = NAN;
  return fewer;
}

double TermCounter::valueOf(const Formula::Step& name) const {
  const auto binding =
      std::find_if(bound_.rbegin(), bound_.rend(), [&](const auto& one) { return one.first == name.name; });
  return binding != bound_.rend() ? binding->second : lookup_(name.name);
}

double TermCounter::pop() {
  const double top = stack_.back();
  stack_.pop_back();
  return top;
}

}  // namespace vinculum
