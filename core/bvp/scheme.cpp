// The equations of a whole grid, and Newton's corrections for them.
#include "core/bvp/scheme.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <stdexcept>
#include <utility>

#include "core/linear/decompositions.h"

namespace vinculum::bvp {

Scheme::Scheme(const Problem& problem, Form form, Vector nodes, int localSize)
    : problem_(problem), form_(std::move(form)), nodes_(std::move(nodes)), localSize_(localSize) {
  for (std::size_t u = 0; u < form_.sources.size(); ++u) {
    for (int l = 0; l < form_.system.unknowns[u].order; ++l) {
      stateComponents_.push_back({form_.sources[u].unknown, form_.sources[u].derivative + l});
    }
  }
  stateSize_ = static_cast<int>(stateComponents_.size());
  if (problem.acceptsFamily) gripTolerance_ = 1e-9;
}

void Scheme::useConditions() {
  Conditions conditions = problem_.conditions;
  for (int i = 0; i < problem_.unknownCount() && problem_.periodic; ++i) {
    for (int l = 0; l < problem_.system.unknowns[i].order; ++l) {
      conditions.equations.push_back(periodicGap(problem_, conditions, {i, l}));
    }
  }
  useConditions(std::move(conditions));
}

void Scheme::useConditions(Conditions conditions) {
  conditions_ = std::move(conditions);
  std::vector<Expr> symbols;
  for (const auto& value : conditions_.values) symbols.push_back(value.symbol);
  conditionFunction_.emplace(problem_, conditions_.equations, symbols);
  linear_ = bvp::isLinear(conditions_.equations, symbols) &&
            bvp::isLinear(form_.system.residuals, jetVariables(form_.system.unknowns));
}

double Scheme::bytesPerInterval() const {
  return 8.0 * (intervalRows_ * (localSize_ + 2.0 * stateSize_) + 12.0 * stateSize_ * stateSize_) + 1000;
}

Vector Scheme::completionGradient(double /*time*/, const Jet& /*jet*/, Component /*component*/) {
  throw std::logic_error("a condition names a value that the method does not have");
}

Scheme::EndValues Scheme::endValues(const Grid& grid, bool withJacobian) {
  const int count = static_cast<int>(conditions_.values.size());
  EndValues result{Vector(count), Matrix(withJacobian ? count : 0, 2 * stateSize_)};
  for (const bool atEnd : {false, true}) {
    const double time = atEnd ? grid.mesh.back() : grid.mesh.front();
    const int offset = atEnd ? stateSize_ : 0;
    Jet jet = problem_.jet();
    polynomialsAt(grid, time, jet);
    bool completed = false;
    for (int v = 0; v < count; ++v) {
      if (conditions_.values[v].atEnd != atEnd) continue;
      const Component component = conditions_.values[v].component;
      const int s =
          static_cast<int>(std::ranges::find(stateComponents_, component) - stateComponents_.begin());
      if (s == stateSize_ && !std::exchange(completed, true)) complete(time, jet);
      result.values[v] = jet(component.unknown, component.derivative);
      if (!withJacobian) continue;
      if (s < stateSize_) {
        result.byStates(v, offset + s) = 1;
      } else {
        result.byStates.setBlock(v, offset,
                                 Matrix::fromColumn(completionGradient(time, jet, component)).transposed());
      }
    }
  }
  return result;
}

Vector Scheme::conditionResiduals(const Grid& grid) {
  if (!anchor_) return (*conditionFunction_)(0, endValues(grid, false).values);
  Vector gaps = *anchor_;
  for (int s = 0; s < stateSize_; ++s) gaps[s] = grid.values[s] - gaps[s];
  return gaps;
}

bool Scheme::residual(const Grid& grid, Vector& rows) {
  rows.resize(std::size_t{1} * grid.intervals() * intervalRows_);
  for (int i = 0; i < grid.intervals(); ++i) {
    const std::span<double> own = std::span(rows).subspan(std::size_t{1} * i * intervalRows_, intervalRows_);
    intervalResidual(grid, i, own);
    troubleTime_ = grid.mesh[i];
    if (!isFinite(own)) return false;
  }
  troubleTime_ = grid.mesh.front();
  for (const Vector& more : {anchor_ ? Vector() : consistency(grid), conditionResiduals(grid)}) {
    if (!isFinite(more)) return false;
    rows.insert(rows.end(), more.begin(), more.end());
  }
  return true;
}

void Scheme::scaleColumns(Matrix& rows) const {
  for (int j = 0; j < rows.columns(); ++j) {
    for (double& value : rows.column(j)) value *= scales_[j % stateSize_];
  }
}

bool Scheme::linearise(const Grid& grid) {
  // Beside an unknown that is zero, the grid's own lower floors could unbalance the matrices.
  Jet size = magnitudes(grid);
  floors_.apply(size, grid.scalesByFloors ? grid.floors : std::nullopt);
  scales_.clear();
  for (const auto [unknown, derivative] : stateComponents_) scales_.push_back(size(unknown, derivative));

  const std::optional<Consistency> added = anchor_ ? Consistency{} : lineariseConsistency(grid);
  troubleTime_ = grid.mesh.front();
  if (!added) return false;
  consistency_ = *added;
  // Constraints make the transfers singular.
  backwards_ = !isOverdetermined() && !anchor_ && problem_.isFinalValueProblem() &&
               structure_.differential == stateSize_;
  marches_ = backwards_ ||
             (!isOverdetermined() && (anchor_ || (problem_.isInitialValueProblem() && !consistency_.atEnd)));

  transfers_.clear();
  factoredTransfers_.clear();
  staircase_ = {};
  for (int i = 0; i < grid.intervals(); ++i) {
    troubleTime_ = grid.mesh[i];
    std::optional<Matrix> rows = condense(grid, i);
    if (!rows || !isFinite(rows->values())) return false;
    scaleColumns(*rows);
    if (!isOverdetermined()) {
      for (int j = 0; j < rows->columns(); ++j) {
        for (int s = 0; s < stateSize_; ++s) (*rows)(s, j) /= scales_[s];
      }
      if (marches_ || problem_.periodic) transfers_.push_back(rows->block(0, 0, stateSize_, stateSize_));
    }
    if (backwards_ && !factoredTransfers_.emplace_back().factor(transfers_.back())) return false;
    if (!marches_ && !staircase_.append(std::move(*rows))) return false;
  }
  troubleTime_ = grid.mesh.front();
  return lineariseEnds(grid);
}

bool Scheme::lineariseEnds(const Grid& grid) {
  const int n = stateSize_;
  Matrix conditions(n, 2 * n);
  if (anchor_) {
    conditions.setBlock(0, 0, Matrix::identity(n));
  } else {
    const EndValues values = endValues(grid, true);
    conditions = conditionFunction_->jacobian(0, values.values) * values.byStates;
  }
  scaleColumns(conditions);
  if (isOverdetermined()) {
    return ends_.factorTogether(staircase_.endRows(), conditions, boundaryWeight_, structure_.differential);
  }
  Matrix added = consistency_.byState;
  scaleColumns(added);
  Matrix exact(n + added.rows(), 2 * n);
  // When marching, the state at the other end takes no part here, and is held at zero.
  exact.setBlock(0, marches_ && !backwards_ ? n : 0, marches_ ? Matrix::identity(n) : staircase_.endRows());
  exact.setBlock(n, consistency_.atEnd ? n : 0, added);
  return ends_.factorExactly(exact, conditions);
}

// Solves for the negative of the corrections, in scaled states.
std::vector<Vector> Scheme::solveForStates(std::vector<Vector> sides, std::span<const double> endRows) const {
  const int addedCount = consistency_.combinations.columns();
  Vector exact = marches_ ? Vector(stateSize_) : staircase_.reduce(sides);
  for (const double value : consistency_.combinations* endRows.first(addedCount)) exact.push_back(value);
  const Vector ends = ends_.solve(exact, {endRows.begin() + addedCount, endRows.end()}, gripTolerance_);
  if (!marches_) return staircase_.expand(sides, ends);
  if (backwards_) {
    sides.emplace_back(ends.begin() + stateSize_, ends.end());
    for (std::size_t i = factoredTransfers_.size(); i-- > 0;) {
      for (int s = 0; s < stateSize_; ++s) sides[i][s] += sides[i + 1][s];
      factoredTransfers_[i].solve(sides[i]);
    }
    return sides;
  }
  std::vector<Vector> states{{ends.begin(), ends.begin() + stateSize_}};
  for (std::size_t i = 0; i < sides.size(); ++i) {
    states.push_back(transfers_[i] * states.back());
    for (int s = 0; s < stateSize_; ++s) states.back()[s] -= sides[i][s];
  }
  return states;
}

Vector Scheme::correction(const Grid& grid, const Vector& rows) {
  Vector treated = rows;
  const auto rowsFrom = [&](int i) { return std::span(treated).subspan(std::size_t{1} * i * intervalRows_); };
  std::vector<Vector> sides;
  for (int i = 0; i < grid.intervals(); ++i) {
    sides.push_back(condense(i, rowsFrom(i).first(intervalRows_)));
    for (int s = 0; s < stateSize_ && !isOverdetermined(); ++s) sides.back()[s] /= scales_[s];
  }
  std::vector<Vector> states = solveForStates(std::move(sides), rowsFrom(grid.intervals()));
  for (Vector& state : states) {
    for (int s = 0; s < stateSize_; ++s) state[s] *= scales_[s];
  }
  Vector result(grid.values.size());
  for (int i = 0; i <= grid.intervals(); ++i) {
    const std::span<double> own = std::span(result).subspan(std::size_t{1} * i * (stateSize_ + localSize_));
    std::ranges::copy(states[i], own.begin());
    if (i == grid.intervals()) break;
    expand(i, rowsFrom(i).first(intervalRows_), states[i], states[i + 1],
           own.subspan(stateSize_, localSize_));
  }
  for (double& value : result) value = -value;
  return result;
}

Vector Scheme::responseToErrors(const Grid& grid) {
  if (marches_) return {};
  constexpr double small = 1e-8;
  std::minstd_rand random;
  const auto irregular = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  const Jet size = sizes(grid);
  Grid shaken = grid;
  for (std::size_t first = 0; first < grid.values.size(); first += stateSize_ + localSize_) {
    double* value = &shaken.values[first];
    for (const auto [unknown, derivative] : stateComponents_)
      *value++ += small * irregular() * size(unknown, derivative);
  }
  Vector rows, errors;
  if (!residual(grid, rows) || !residual(shaken, errors)) return {};
  for (std::size_t r = 0; r < rows.size(); ++r) errors[r] = irregular() * (errors[r] - rows[r]) / small;
  return correction(grid, errors);
}

double Scheme::mismatch(const Grid& grid) {
  const Jet size = sizes(grid);
  const EndValues values = endValues(grid, true);
  const Matrix gradients = conditionFunction_->jacobian(0, values.values) * values.byStates;
  Vector residuals = (*conditionFunction_)(0, values.values);
  for (int c = 0; c < gradients.rows(); ++c) {
    double length = 0;
    for (int j = 0; j < gradients.columns(); ++j) {
      const auto [unknown, derivative] = stateComponents_[j % stateSize_];
      length = std::hypot(length, gradients(c, j) * size(unknown, derivative));
    }
    if (length > 0) residuals[c] /= length;
  }
  return largestMagnitude(residuals);
}

std::optional<double> Scheme::largestFloquetMultiplier() const {
  if (!hasTrueMonodromy_ || !problem_.periodic || structure_.differential == 0) return {};
  Matrix map = Matrix::identity(stateSize_);
  for (const Matrix& transfer : transfers_) map = transfer * map;
  if (!isFinite(map.values())) return {};
  for (int s = 0; s < stateSize_ && !problem_.windings.empty(); ++s) {
    for (double& value : map.column(s)) value *= problem_.windings[stateComponents_[s].unknown].sign;
  }
  double largest = 0;
  for (const auto value : eigensystem(map, false).values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace vinculum::bvp
