#pragma once

#include <span>
#include <vector>

#include "core/bvp/problem.h"
#include "core/linear/matrix.h"
#include "core/tape/evaluator.h"

namespace vinculum::bvp {

/// Functions of the time and some variables, compiled with their Jacobian, at the problem's parameters.
class PointFunction {
public:
  PointFunction(const Problem& problem, const std::vector<Expr>& functions,
                const std::vector<Expr>& variables, bool withJacobian = true);

  int size() const { return static_cast<int>(values_.size()); }

  /// Each result is valid until the next call of the same function.
  const std::vector<double>& operator()(double time, std::span<const double> point = {});
  Matrix jacobian(double time, std::span<const double> point);
  /// The Jacobian's entries, following pattern().
  const std::vector<double>& partials(double time, std::span<const double> point);
  const Pattern& pattern() const { return pattern_; }

private:
  void run(int section, double time, std::span<const double> point, std::vector<double>& result);

  int variableCount_;
  Pattern pattern_;
  Evaluator evaluator_;
  std::vector<double> values_, partials_;
};

bool isFinite(std::span<const double> values);

}  // namespace vinculum::bvp
