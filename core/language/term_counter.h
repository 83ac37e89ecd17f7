#pragma once

#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/language/formula_builder.h"

namespace vinculum {

/// Counts the steps that a FormulaBuilder would take, without building, so that a formula far past the limit
/// is refused at once. It never counts too many: what it cannot foresee counts as nothing.
class TermCounter {
public:
  /// The value of a name without indices, if it is a known constant; else NaN.
  using Lookup = std::function<double(const std::string& name)>;

  explicit TermCounter(Lookup lookup) : lookup_(std::move(lookup)) {}

  /// For building the formula once with each of these bindings, which all bind the same names.
  double count(const Formula& formula, std::span<const Bindings* const> members);

private:
  double walk(std::size_t from, std::size_t to);
  double walkSum(std::size_t at);
  double walkChoice(std::size_t at);
  double repeated(std::size_t times, const std::function<void(std::size_t)>& bind, std::size_t from,
                  std::size_t to);
  double valueOf(const Formula::Step& name) const;
  double pop();

  Lookup lookup_;
  std::span<const Formula::Step> steps_;
  std::vector<std::pair<std::string_view, double>> bound_;
  std::vector<double> stack_;  // NaN for what is not known
  std::size_t effort_ = 0;
  int depth_ = 0;
  bool skippedSum_ = false;
};

}  // namespace vinculum
