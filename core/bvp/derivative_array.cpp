#include "core/bvp/derivative_array.h"

#include <algorithm>
#include <cmath>

#include "core/linear/decompositions.h"
#include "core/linear/elimination.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {
namespace {

// An orthonormal basis, as rows, of the range of `leading` on the null space of the constraints.
Matrix differentialCombinations(Matrix leading, const Matrix& constraints) {
  const int size = leading.rows();
  const int count = size - constraints.rows();
  const Matrix tangents = annihilator(constraints.transposed(), constraints.rows());
  if (tangents.rows() != count) return {};
  const Matrix byRows = leading.transposed();
  std::vector<double> scales;
  for (int i = 0; i < size; ++i) {
    const double largest = largestMagnitude(byRows.column(i));
    scales.push_back(largest > 0 ? 1 / largest : 0);
    for (int j = 0; j < size; ++j) leading(i, j) *= scales[i];
  }
  Matrix range = leading * tangents.transposed();
  for (int j = 0; j < count; ++j) {
    const double largest = largestMagnitude(range.column(j));
    if (largest == 0) return {};
    for (double& value : range.column(j)) value /= largest;
  }
  Matrix basis = pivotedQr(range).q.block(0, 0, size, count).transposed();
  for (int j = 0; j < size; ++j) {
    for (double& value : basis.column(j)) value *= scales[j];
  }
  return basis;
}

}  // namespace

DerivativeArray::DerivativeArray(const Problem& problem, const Form& firstOrder, const Curve& guess)
    : size_(static_cast<int>(firstOrder.sources.size())) {
  std::vector<Expr> variables, equations, newest = firstOrder.system.residuals;
  std::vector<Component> components = firstOrder.sources;
  for (const Unknown& unknown : firstOrder.system.unknowns) variables.push_back(unknown.variable);
  // The index is at most the size, but derivatives of nonlinear equations grow fast.
  const bool linear = isLinear(newest, jetVariables(firstOrder.system.unknowns));
  const int highestIndex = std::min(size_, std::max(4, std::min(linear ? 20 : 8, 600 / size_)));
  for (; level_ < highestIndex; ++level_) {
    if (level_ > 2 && problem.graph().reachable(newest).size() > 200000) break;
    if (level_ > 0) newest = timeDerivatives(newest);
    equations.insert(equations.end(), newest.begin(), newest.end());
    for (int i = level_ * size_; i < (level_ + 1) * size_; ++i) {
      variables.push_back(problem.graph().rate(variables[i]));
      components.push_back({components[i].unknown, components[i].derivative + 1});
    }
    array_.emplace(problem, equations, variables);
    const GenericPoint point = genericPoint(problem, guess, *array_, components);
    if (findStructure(array_->jacobian(point.time, point.values))) return;
  }
  throw Unsuitable("the equations do not determine the unknowns");
}

bool DerivativeArray::findStructure(const Matrix& jacobian) {
  const int rows = jacobian.rows();
  // Below the array goes the leading matrix E, in the columns of x: it and the constraints must span them.
  Matrix stacked(rows + size_, jacobian.columns());
  stacked.setBlock(0, 0, jacobian);
  stacked.setBlock(rows, 0, jacobian.block(0, size_, size_, size_));
  Elimination elimination(stacked);
  const int algebraic = rows - elimination.clear(size_, jacobian.columns(), rows, rows);
  if (elimination.clear(0, size_, rows, rows) != algebraic) return false;
  if (elimination.clear(0, size_, rows + size_, size_) != size_ - algebraic) return false;
  structure_ = {algebraic > 0 ? level_ + 1 : 0, size_ - algebraic, algebraic};
  return true;
}

bool DerivativeArray::regularise(const Matrix& jacobian) {
  const int rows = jacobian.rows();
  const Matrix algebraic = annihilator(jacobian.block(0, size_, rows, rows), rows - structure_.algebraic);
  if (algebraic.rows() != structure_.algebraic || algebraic.columns() != rows) return false;
  const Matrix byState = jacobian.block(0, 0, rows, size_);
  const Matrix leading = jacobian.block(0, size_, size_, size_);
  const Matrix differential = differentialCombinations(leading, algebraic * byState);
  if (differential.rows() != structure_.differential || differential.columns() != size_) return false;
  combinations_.reset(size_, rows);
  combinations_.setBlock(0, 0, differential);
  combinations_.setBlock(structure_.differential, 0, algebraic);
  regular_.byState = combinations_ * byState;
  regular_.byRate.reset(size_, size_);
  regular_.byRate.setBlock(0, 0, differential * leading);
  return true;
}

const DerivativeArray::Regular* DerivativeArray::regularAt(double time) {
  const std::vector<double> origin(static_cast<std::size_t>(level_ + 2) * size_);
  const std::vector<double> partials = array_->partials(time, origin);
  if (partials != regularised_) {
    regularised_.clear();
    if (!isFinite(partials) || !regularise(array_->jacobian(time, origin))) return nullptr;
    regularised_ = partials;
  }
  regular_.constant = combinations_ * (*array_)(time, origin);
  return &regular_;
}

}  // namespace vinculum::bvp
