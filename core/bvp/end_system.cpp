#include "core/bvp/end_system.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/disjoint_sets.h"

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

Matrix submatrix(const Matrix& a, const std::vector<int>& rows, const std::vector<int>& columns) {
  Matrix result(static_cast<int>(rows.size()), static_cast<int>(columns.size()));
  for (int j = 0; j < result.columns(); ++j) {
    for (int i = 0; i < result.rows(); ++i) result(i, j) = a(rows[i], columns[j]);
  }
  return result;
}

// Joins the states that each row holds, and returns one of them for each row. A tie that is lost in the row's
// own rounding is left to Newton's next step.
std::vector<int> joinStates(const Matrix& a, DisjointSets& sets) {
  const int states = a.columns() / 2;
  std::vector<int> held(a.rows(), -1);
  const Matrix rows = a.transposed();
  for (int i = 0; i < a.rows(); ++i) {
    const double negligible =
        1e-2 * std::numeric_limits<double>::epsilon() * largestMagnitude(rows.column(i));
    for (int j = 0; j < a.columns(); ++j) {
      if (std::abs(rows(j, i)) <= negligible) continue;
      if (held[i] < 0) held[i] = j % states;
      sets.join(held[i], j % states);
    }
  }
  std::ranges::replace(held, -1, 0);
  return held;
}

}  // namespace

std::vector<EndSystem::Part> EndSystem::partsOf(const Matrix& exact, const Matrix& conditions) {
  const int states = exact.columns() / 2;
  if (states == 0) return {};
  DisjointSets sets(states);
  const std::vector<int> ofExact = joinStates(exact, sets), ofConditions = joinStates(conditions, sets);
  std::vector<Part> parts(states);
  for (int j = 0; j < exact.columns(); ++j) parts[sets.find(j % states)].columns.push_back(j);
  for (int i = 0; i < exact.rows(); ++i) parts[sets.find(ofExact[i])].exactRows.push_back(i);
  for (int i = 0; i < conditions.rows(); ++i) parts[sets.find(ofConditions[i])].conditionRows.push_back(i);
  std::erase_if(parts, [](const Part& part) { return part.columns.empty(); });
  return parts;
}

double EndSystem::Part::measureGrip() {
  conditionScales = normaliseRows(conditions);
  reduced = svd(conditions * free);
  return free.columns() == 0 ? 1 : conditions.rows() < free.columns() ? 0 : reduced.values.back();
}

bool EndSystem::factorExactly(const Matrix& exact, const Matrix& conditions) {
  weight_ = 0;
  grip_ = HUGE_VAL;
  parts_ = partsOf(exact, conditions);
  for (Part& part : parts_) {
    Matrix rows = submatrix(exact, part.exactRows, part.columns);
    part.exactScales = normaliseRows(rows);
    part.exact = pivotedQr(rows.transposed());
    if (part.exact.rank(1e-15) < rows.rows()) return false;
    part.free = part.exact.q.block(0, rows.rows(), rows.columns(), rows.columns() - rows.rows());
    part.conditions = submatrix(conditions, part.conditionRows, part.columns);
    const double grip = part.measureGrip();
    if (!std::isfinite(grip)) return false;
    grip_ = std::min(grip_, grip);
  }
  if (parts_.empty()) grip_ = 1;
  return true;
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
  grip_ = Part{.conditions = conditions, .free = svd(equations).nullSpace(equations.columns() - freedoms)}
              .measureGrip();
  return std::isfinite(grip_ + largestMagnitude(together_.values()));
}

Vector EndSystem::Part::solve(const Vector& equationSides, const Vector& conditionSides,
                              double tolerance) const {
  Vector ends(free.rows()), along;
  for (int j = 0; j < exact.r.columns(); ++j) {
    const int row = exact.order[j];
    along.push_back((equationSides[exactRows[row]] * exactScales[row] - dot(along, exact.r.column(j))) /
                    exact.r(j, j));
    addMultiple(ends, exact.q.column(j), along[j]);
  }
  Vector left = conditions * ends;
  for (std::size_t i = 0; i < left.size(); ++i)
    left[i] = conditionSides[conditionRows[i]] * conditionScales[i] - left[i];
  for (int j = 0; j < static_cast<int>(reduced.values.size()) && reduced.values[j] > tolerance; ++j) {
    addMultiple(ends, free * reduced.v.column(j), dot(left, reduced.u.column(j)) / reduced.values[j]);
  }
  return ends;
}

Vector EndSystem::solve(const Vector& equationSides, const Vector& conditionSides, double tolerance) const {
  if (weight_ > 0) {
    Vector sides = equationSides;
    for (const double side : conditionSides) sides.push_back(weight_ * side);
    Vector ends = leastSquares(together_, sides, 1e-15);
    for (std::size_t j = 0; j < ends.size(); ++j) ends[j] *= columnScales_[j];
    return ends;
  }
  Vector ends;
  for (const Part& part : parts_) ends.resize(ends.size() + part.columns.size());
  for (const Part& part : parts_) {
    const Vector own = part.solve(equationSides, conditionSides, tolerance);
    for (std::size_t j = 0; j < own.size(); ++j) ends[part.columns[j]] = own[j];
  }
  return ends;
}

}  // namespace vinculum::bvp
