#include "core/bvp/staircase.h"
#include "core/linear/decompositions.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace vinculum::bvp {
namespace {

// Gives each row length 1, and returns the factors.
Vector normaliseRows(Matrix& a) {
  Vector scales(a.rows());
  for (int i = 0; i < a.rows(); ++i) {
    double length = 0;
    for (int j = 0; j < a.columns(); ++j) length = std::hypot(length, a(i, j));
    scales[i] = length > 0 ? 1 / length : 1;
    for (int j = 0; j < a.columns(); ++j) a(i, j) *= scales[i];
  }
  return scales;
}

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void addMultiple(Vector& to, std::span<const double> from, double factor) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * from[i];
}

}  // namespace

bool Staircase::append(Matrix rows) {
  if (!started_) {
    started_ = true;
    carried_ = std::move(rows);
    return true;
  }
  const int n = rows.columns() / 2;
  const int above = carried_.rows();
  Matrix stacked(above + rows.rows(), 3 * n);  // this state, the first, the next
  stacked.setBlock(0, 0, carried_.block(0, n, above, n));
  stacked.setBlock(0, n, carried_.block(0, 0, above, n));
  stacked.setBlock(above, 0, rows.block(0, 0, rows.rows(), n));
  stacked.setBlock(above, 2 * n, rows.block(0, n, rows.rows(), n));
  const int columns = stacked.rows() > 3 * n ? 3 * n : n;
  const Householder& step = steps_.emplace_back(std::move(stacked), columns);
  carried_ = step.remainder(n);
  return step.isRegular(n);
}

Vector Staircase::reduce(std::vector<Vector>& sides) const {
  const int n = carried_.columns() / 2;
  Vector carried = sides.front();
  for (std::size_t i = 1; i < sides.size(); ++i) {
    carried.resize(steps_[i - 1].rows() - sides[i].size());
    sides[i].insert(sides[i].begin(), carried.begin(), carried.end());
    steps_[i - 1].reflect(sides[i]);
    carried.assign(sides[i].begin() + n, sides[i].end());
  }
  carried.resize(carried_.rows());
  return carried;
}

std::vector<Vector> Staircase::expand(const std::vector<Vector>& sides, const Vector& ends) const {
  const int n = carried_.columns() / 2;
  std::vector<Vector> states(sides.size() + 1);
  states.front().assign(ends.begin(), ends.begin() + n);
  states.back().assign(ends.begin() + n, ends.end());
  Vector joined(n);
  joined.insert(joined.end(), ends.begin(), ends.end());
  for (std::size_t i = sides.size() - 1; i > 0; --i) {
    std::ranges::copy(states[i + 1], joined.end() - n);
    steps_[i - 1].backSubstitute(n, sides[i], joined);
    states[i].assign(joined.begin(), joined.begin() + n);
  }
  return states;
}

void EndSystem::measureGrip(const Matrix& conditions) {
  conditions_ = conditions;
  conditionScales_ = normaliseRows(conditions_);
  reduced_ = svd(conditions_ * free_);
  grip_ = free_.columns() == 0 ? 1 : conditions.rows() < free_.columns() ? 0 : reduced_.values.back();
}

bool EndSystem::factorExactly(const Matrix& exact, const Matrix& conditions) {
  Matrix normalised = exact;
  exactScales_ = normaliseRows(normalised);
  exact_ = pivotedQr(normalised.transposed());
  if (exact_.rank(1e-15) < exact.rows()) return false;
  weight_ = 0;
  free_ = exact_.q.block(0, exact.rows(), exact.columns(), exact.columns() - exact.rows());
  measureGrip(conditions);
  return std::isfinite(grip_);
}

bool EndSystem::factorTogether(const Matrix& equations, const Matrix& conditions, double weight,
                               int freedoms) {
  weight_ = weight;
  together_.reset(equations.rows() + conditions.rows(), equations.columns());
  together_.setBlock(0, 0, equations);
  together_.setBlock(equations.rows(), 0, weight * conditions);
  columnScales_.clear();
  for (int j = 0; j < together_.columns(); ++j) {
    const double largest = largestMagnitude(together_.column(j));
    columnScales_.push_back(largest > 0 ? 1 / largest : 1);
    for (double& value : together_.column(j)) value *= columnScales_[j];
  }
  free_ = svd(equations).nullSpace(equations.columns() - freedoms);
  measureGrip(conditions);
  return std::isfinite(grip_ + largestMagnitude(together_.values()));
}

Vector EndSystem::solve(const Vector& equationSides, const Vector& conditionSides, double tolerance) const {
  if (weight_ > 0) {
    Vector sides = equationSides;
    for (const double side : conditionSides) sides.push_back(weight_ * side);
    Vector ends = leastSquares(together_, sides, 1e-15);
    for (std::size_t j = 0; j < ends.size(); ++j) ends[j] *= columnScales_[j];
    return ends;
  }
  Vector ends(free_.rows()), along;
  for (int j = 0; j < exact_.r.columns(); ++j) {
    const int row = exact_.order[j];
    along.push_back((equationSides[row] * exactScales_[row] - dot(along, exact_.r.column(j))) /
                    exact_.r(j, j));
    addMultiple(ends, exact_.q.column(j), along[j]);
  }
  Vector left = conditions_ * ends;
  for (std::size_t i = 0; i < left.size(); ++i) left[i] = conditionSides[i] * conditionScales_[i] - left[i];
  for (int j = 0; j < static_cast<int>(reduced_.values.size()) && reduced_.values[j] > tolerance; ++j) {
    addMultiple(ends, free_ * reduced_.v.column(j), dot(left, reduced_.u.column(j)) / reduced_.values[j]);
  }
  return ends;
}

}  // namespace vinculum::bvp
