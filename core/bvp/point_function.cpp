#include "core/bvp/point_function.h"

#include <cmath>

#include "core/symbolic/calculus.h"

namespace vinculum::bvp {
namespace {

std::shared_ptr<const Tape> compile(const Problem& problem, const std::vector<Expr>& functions,
                                    std::vector<Expr> variables, bool withJacobian, Pattern& pattern) {
  const SparseExprs partials = withJacobian ? vinculum::jacobian(functions, variables) : SparseExprs{};
  pattern = {partials.rows, partials.columns};
  variables.push_back(problem.graph().time());
  return std::make_shared<Tape>(problem.system.parameters, variables,
                                std::vector<std::vector<Expr>>{functions, partials.values}, 1);
}

}  // namespace

PointFunction::PointFunction(const Problem& problem, const std::vector<Expr>& functions,
                             const std::vector<Expr>& variables, bool withJacobian)
    : variableCount_(static_cast<int>(variables.size())),
      evaluator_(compile(problem, functions, variables, withJacobian, pattern_), problem.parameters),
      values_(functions.size()),
      partials_(pattern_.rows.size()) {}

void PointFunction::run(int section, double time, std::span<const double> point,
                        std::vector<double>& result) {
  Lanes* inputs = evaluator_.inputs();
  for (int i = 0; i < variableCount_; ++i) inputs[i] = broadcast(point[i]);
  inputs[variableCount_] = broadcast(time);
  evaluator_({}, result, section);
}

const std::vector<double>& PointFunction::operator()(double time, std::span<const double> point) {
  run(0, time, point, values_);
  return values_;
}

const std::vector<double>& PointFunction::partials(double time, std::span<const double> point) {
  run(1, time, point, partials_);
  return partials_;
}

Matrix PointFunction::jacobian(double time, std::span<const double> point) {
  partials(time, point);
  Matrix result(size(), variableCount_);
  for (std::size_t e = 0; e < partials_.size(); ++e) {
    result(pattern_.rows[e], pattern_.columns[e]) = partials_[e];
  }
  return result;
}

bool isFinite(std::span<const double> values) {
  return std::isfinite(largestMagnitude(values));
}

}  // namespace vinculum::bvp
