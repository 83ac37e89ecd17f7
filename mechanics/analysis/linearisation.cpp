#include "mechanics/analysis/linearisation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/disjoint_sets.h"
#include "core/linear/dense_lu.h"
#include "core/symbolic/lists.h"
#include "mechanics/bodies/force_elements.h"

namespace vinculum {
namespace {

constexpr int mostCoordinates = 1000;

/// What scales each row to length 1.
std::vector<double> unitRowWeights(const Matrix& matrix, const std::vector<double>& columnWeights) {
  std::vector<double> weights;
  for (int i = 0; i < matrix.rows(); ++i) {
    double length = 0;
    for (int j = 0; j < matrix.columns(); ++j) length = std::hypot(length, matrix(i, j) / columnWeights[j]);
    weights.push_back(length > 0 ? 1 / length : 1);
  }
  return weights;
}

/// a times the inverse of b.
Matrix dividedBy(const Matrix& a, const Matrix& b) {
  DenseLu lu;
  if (!lu.factor(b.transposed())) {
    throw Error(Failure::Numerics, "the velocities do not determine the momenta; check the Hamiltonian");
  }
  Matrix result = a.transposed();
  lu.solve(result);
  return result.transposed();
}

}  // namespace

// The rows are v, v', the force, g, then g' and k, then their rates. The columns are y, z, z' and t.
Lineariser::Lineariser(const System& system, std::span<const double> parameters, const Frame& near) {
  const auto lock = system.lockGraph();
  const MixedDae& dae = system.equations();
  count_ = static_cast<int>(dae.y.size());
  holonomic_ = static_cast<int>(dae.g.size());
  constraints_ = holonomic_ + static_cast<int>(dae.k.size());
  usesMomenta_ = dae.v != dae.z;
  if (count_ > mostCoordinates) {
    throw Error(Failure::Input,
                fmt::format("the scene has {} coordinates, and modes can be found for at most {}", count_,
                            mostCoordinates));
  }

  Graph& graph = *system.model().graph;
  std::vector<Expr> zRates;
  for (const Expr z : dae.z) zRates.push_back(graph.rate(z));
  const std::vector<Expr> moving = joined({dae.y, dae.z, {graph.time()}});
  const std::vector<Expr> rates = joined({dae.v, zRates, {graph.constant(1)}});
  const auto ratesOf = [&](const std::vector<Expr>& list) {
    return directionalDerivatives(list, moving, rates);
  };

  std::vector<Expr> force = ratesOf(dae.p);
  for (int i = 0; i < count_; ++i) force[i] -= dae.f[i] + dae.r[i];
  const std::vector<Expr> onVelocities = joined({hiddenConstraints(dae), dae.k});
  const std::vector<Expr> all =
      joined({dae.v, ratesOf(dae.v), force, dae.g, onVelocities, ratesOf(onVelocities)});
  const std::vector<Expr> unknowns = joined({dae.y, dae.z, zRates});
  SparseExprs entries = jacobian(all, joined({unknowns, {graph.time()}}));
  entryRows_ = std::move(entries.rows);
  entryColumns_ = std::move(entries.columns);
  const std::vector<Expr> outputs = joined({all, entries.values});
  const std::vector<Expr> inputs = joined({unknowns, dae.lambda, dae.psi, {graph.time()}, dae.parameters});
  expressions_ = FlatExpressions(outputs, inputs);
  unguarded_ = expressions_;
  for (FlatExpressions::Step& step : unguarded_.steps) {
    if (step.constant == bodies::leastSquaredLength) step.constant = 0;
  }

  inputs_.assign(3 * count_ + constraints_ + 1, 0);
  inputs_.insert(inputs_.end(), parameters.begin(), parameters.end());
  if (usesMomenta_) std::ranges::copy(near.momentum, inputs_.begin() + count_);
  weights_.assign(count_, 1);
  load(motionOf(near));
  const Matrix mass = weighted(rows(2 * count_, count_), weights_).da;
  for (int i = 0; i < count_; ++i) {
    if (mass(i, i) != 0) weights_[i] = std::sqrt(std::abs(mass(i, i)));
  }
  levelIndependentParts(near);
}

/// Multiplying all the inertias and forces of such a part by one number changes none of its motions. So an
/// atom can be given the size of the planet beside it, and one norm then sees both.
void Lineariser::levelIndependentParts(const Frame& near) {
  constexpr double farSmaller = 1e-4;
  DisjointSets sets(count_ + rowCount());
  for (std::size_t i = 0; i < entryRows_.size(); ++i) {
    const int row = entryRows_[i], column = entryColumns_[i];
    if (column < 3 * count_) sets.join(column % count_, row < 3 * count_ ? row % count_ : count_ + row);
  }
  const double extent = largestMagnitude(near.position);
  std::vector<double> lengths(count_, 0), guesses(count_, 0);
  for (int i = 0; i < count_; ++i) {
    const int part = sets.find(i);
    // A place such as cos(pi/2) is 0, and says nothing of the part's size.
    if (std::abs(near.position[i]) > roundingNoise * extent)
      lengths[part] = std::hypot(lengths[part], weights_[i] * near.position[i]);
    guesses[part] = std::max(guesses[part], weights_[i] * (extent > 0 ? std::min(extent, 1.0) : 1));
  }
  for (int i = 0; i < count_; ++i) lengths[i] = lengths[i] > 0 ? lengths[i] : guesses[i];
  const double largest = largestMagnitude(lengths);
  gains_.assign(count_, 1);
  for (int i = 0; i < count_; ++i) {
    const double length = lengths[sets.find(i)];
    if (length < farSmaller * largest) gains_[i] = largest / length;
    weights_[i] *= gains_[i];
  }
}

Motion Lineariser::motionOf(const Frame& frame) const {
  Motion motion{frame.time, Matrix(count_, 1), Matrix(count_, 1), Matrix(count_, 1)};
  for (int i = 0; i < count_; ++i) {
    motion.q(i, 0) = weights_[i] * frame.position[i];
    motion.v(i, 0) = weights_[i] * frame.velocity[i];
    motion.a(i, 0) = weights_[i] * frame.acceleration[i];
  }
  return motion;
}

Frame Lineariser::frameOf(const Motion& motion) const {
  Frame frame{.time = motion.time};
  for (int i = 0; i < count_; ++i) {
    frame.position.push_back(motion.q(i, 0) / weights_[i]);
    frame.velocity.push_back(motion.v(i, 0) / weights_[i]);
  }
  return frame;
}

/// As a tape does: 0/0 takes its limit, and a slope that has none is 0.
void Lineariser::evaluate() {
  outputs_ = evaluateWithSizes(expressions_, inputs_);
  std::vector<int> faulty;
  for (int i = 0; i < std::ssize(outputs_); ++i) {
    if (!std::isfinite(outputs_[i].value)) faulty.push_back(i);
  }
  const std::vector<PointLimit>& limits =
      singular_.limits(expressions_, faulty, inputs_, 3 * count_ + constraints_ + 1);
  for (std::size_t i = 0; i < faulty.size(); ++i) {
    auto& [value, size] = outputs_[faulty[i]];
    if (limits[i].kind == PointLimit::Single)
      value = limits[i].value;
    else if (faulty[i] >= rowCount() && limits[i].kind != PointLimit::Ordinary)
      value = 0;
    size = std::max(size, std::abs(value));
  }
  fillJacobian();
}

void Lineariser::fillJacobian() {
  jacobian_.reset(rowCount(), 3 * count_ + 1);
  for (std::size_t i = 0; i < entryRows_.size(); ++i) {
    const auto [value, size] = outputs_[rowCount() + i];
    jacobian_(entryRows_[i], entryColumns_[i]) =
        std::abs(value) <= roundingNoise * size && std::isfinite(size) ? 0 : value;
  }
}

/// Comes to the point along the motions that the constraints allow. The velocities vanish faster than the
/// displacements, so that a damper whose ends meet has the direction of their displacement.
void Lineariser::takeLimits(Linearisation& at) {
  std::vector<Approach> approaches;
  for (int direction = 0; direction < genericDirections; ++direction) {
    const auto within = [&](const Matrix& free) {
      std::vector<double> slopes(free.columns());
      for (std::size_t i = 0; i < slopes.size(); ++i) slopes[i] = genericSlope(direction, i);
      return free * slopes;
    };
    const std::vector<double> q = within(at.freePositions), v = within(at.freeVelocities);
    Approach& approach = approaches.emplace_back(inputs_.begin(), inputs_.end());
    for (int i = 0; i < count_; ++i) {
      approach[i] = PowerSeries(inputs_[i], q[i] / weights_[i]);
      approach[count_ + i] =
          PowerSeries(inputs_[count_ + i],
                      v[i] * (usesMomenta_ ? weights_[i] / (gains_[i] * gains_[i]) : 1 / weights_[i]), 2);
    }
  }

  const std::vector<PointLimit> limits = limitsAlong(unguarded_, approaches);
  bool onKink = false;
  std::optional<int> infiniteBy;
  for (int i = 0; i < std::ssize(limits); ++i) {
    const int column = i < rowCount() ? -1 : entryColumns_[i - rowCount()];
    if (column == 3 * count_) continue;
    onKink = onKink || limits[i].kind == PointLimit::Several;
    if (column < 0) continue;
    if (limits[i].kind == PointLimit::Unbounded && !infiniteBy) infiniteBy = column % count_;
    if (limits[i].kind == PointLimit::Single) outputs_[i] = {limits[i].value, std::abs(limits[i].value)};
  }
  fillJacobian();
  Linearisation exact = assemble();
  exact.freePositions = std::move(at.freePositions);
  exact.freeVelocities = std::move(at.freeVelocities);
  exact.onKink = onKink;
  exact.infiniteBy = infiniteBy;
  at = std::move(exact);
}

/// Evaluates at the motion, with no multipliers.
void Lineariser::load(const Motion& motion) {
  std::vector<double> wanted(2 * std::size_t{1} * count_);
  for (int i = 0; i < count_; ++i) {
    inputs_[i] = motion.q(i, 0) / weights_[i];
    wanted[i] = motion.v(i, 0) / weights_[i];
    wanted[count_ + i] = motion.a(i, 0) / weights_[i];
  }
  std::fill_n(inputs_.begin() + 3L * count_, constraints_, 0);
  inputs_[3 * count_ + constraints_] = motion.time;
  if (!usesMomenta_) std::ranges::copy(wanted, inputs_.begin() + count_);
  evaluate();

  // Newton's method for the momenta and their rates, which is exact in two steps for a quadratic Hamiltonian.
  for (int iteration = 0; usesMomenta_ && iteration < 30; ++iteration) {
    std::vector<double> change(wanted.size());
    bool settled = true;
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      change[i] = wanted[i] - outputs_[i].value;
      settled = settled && std::abs(change[i]) <= roundingNoise * outputs_[i].size;
    }
    DenseLu lu;
    if (settled || !lu.factor(jacobian_.block(0, count_, 2 * count_, 2 * count_))) break;
    lu.solve(change);
    for (std::size_t i = 0; i < change.size(); ++i) inputs_[count_ + i] += change[i];
    evaluate();
  }
}

/// Unweighted, and differentiated by positions, velocities, accelerations and time.
Equations Lineariser::rows(int first, int count) const {
  const auto block = [&](int row, int height, int level) {
    return jacobian_.block(row, level * count_, height, count_);
  };
  const auto byTime = [&](int row, int height) { return jacobian_.block(row, 3 * count_, height, 1); };
  Equations equations{Matrix(count, 1),       Matrix(count, 1),       0,
                      block(first, count, 0), block(first, count, 1), block(first, count, 2),
                      byTime(first, count)};
  for (int i = 0; i < count; ++i) {
    equations.value(i, 0) = outputs_[first + i].value;
    equations.sizes(i, 0) = outputs_[first + i].size;
  }
  if (usesMomenta_) {  // the chain rule, from (y, z, z') to (y, v, v')
    auto& [value, sizes, size, dq, dv, da, dt] = equations;
    const Matrix inverseMass = block(0, count_, 1);
    da = dividedBy(da, inverseMass);
    dv = dividedBy(dv - da * block(count_, count_, 1), inverseMass);
    dq = dq - dv * block(0, count_, 0) - da * block(count_, count_, 0);
    dt = dt - dv * byTime(0, count_) - da * byTime(count_, count_);
  }
  return equations;
}

Equations Lineariser::weighted(Equations equations, const std::vector<double>& rowWeights) const {
  const int count = equations.value.rows();
  for (int i = 0; i < count; ++i) {
    for (Matrix* column : {&equations.value, &equations.sizes, &equations.dt})
      (*column)(i, 0) *= rowWeights[i];
  }
  equations.size = norm(equations.sizes);
  for (Matrix* derivative : {&equations.dq, &equations.dv, &equations.da}) {
    for (int j = 0; j < count_; ++j) {
      for (int i = 0; i < count; ++i) (*derivative)(i, j) *= rowWeights[i] / weights_[j];
    }
  }
  return equations;
}

/// All but the free directions.
Linearisation Lineariser::assemble() const {
  const Equations onVelocities = rows(3 * count_ + holonomic_, constraints_);
  const std::vector<double> constraintWeights = unitRowWeights(onVelocities.dv, weights_);
  std::vector<double> forceWeights;
  for (int i = 0; i < count_; ++i) forceWeights.push_back(gains_[i] * gains_[i] / weights_[i]);

  Linearisation result{
      .force = weighted(rows(2 * count_, count_), forceWeights),
      .position = weighted(rows(3 * count_, holonomic_), constraintWeights),
      .velocity = weighted(onVelocities, constraintWeights),
      .acceleration = weighted(rows(3 * count_ + holonomic_ + constraints_, constraints_), constraintWeights),
      .stiffnessTerms = std::vector<double>(count_, 0)};
  for (int row = 0; row < count_; ++row) {
    for (int j = 0; j < count_; ++j)
      result.stiffnessTerms[row] = std::max(result.stiffnessTerms[row], std::abs(result.force.dq(row, j)));
  }
  for (std::size_t i = 0; i < entryRows_.size(); ++i) {
    const int row = entryRows_[i] - 2 * count_, column = entryColumns_[i];
    if (row < 0 || row >= count_ || column >= count_) continue;
    result.stiffnessTerms[row] = std::max(
        result.stiffnessTerms[row], outputs_[rowCount() + i].size * forceWeights[row] / weights_[column]);
  }
  return result;
}

Linearisation Lineariser::roughly(const Motion& motion) {
  load(motion);
  Linearisation result = assemble();
  if (!std::isfinite(norm(result.force.value) + norm(result.force.dq) + norm(result.force.dv) +
                     norm(result.position.value) + norm(result.acceleration.dq) + norm(result.velocity.dv))) {
    result.force.value(0, 0) = std::nan("");
    return result;
  }
  if (constraints_ > 0) {
    // The reactions act along the gradients of the constraints, and stiffen the mechanism as those turn.
    const Matrix gradients = result.velocity.dv.transposed();
    const Matrix reactions = leastSquaresByBlock(gradients, -1 * result.force.value, redundancyThreshold);
    const std::vector<double> scales =
        unitRowWeights(rows(3 * count_ + holonomic_, constraints_).dv, weights_);
    for (const Indices& linked : linkedColumns(constraints_, {&gradients})) {
      const Indices moved = rowsUsing(gradients, linked);
      if (moved.empty()) continue;
      const double noise = roundingNoise * norm(rowsOf(result.force.sizes, moved)), gain = gains_[moved[0]];
      for (const int i : linked)
        inputs_[3 * count_ + i] =
            std::abs(reactions(i, 0)) > noise ? reactions(i, 0) * scales[i] / (gain * gain) : 0;
    }
    evaluate();
    result = assemble();
  }
  result.freePositions = nullSpaceByBlock(result.position.dq, redundancyThreshold);
  result.freeVelocities = nullSpaceByBlock(result.velocity.dv, redundancyThreshold);
  return result;
}

Linearisation Lineariser::operator()(const Motion& motion) {
  Linearisation result = roughly(motion);
  if (!std::isnan(norm(result.force.value))) takeLimits(result);
  return result;
}

}  // namespace vinculum
