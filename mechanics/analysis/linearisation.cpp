#include "mechanics/analysis/linearisation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/linear/decompositions.h"
#include "core/linear/dense_lu.h"
#include "core/symbolic/lists.h"

namespace vinculum {
namespace {

constexpr int mostCoordinates = 1000;
// A value this small beside its terms is rounding. Left in, it would split zero eigenvalues by its root.
constexpr double noise = 2e-15;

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

double norm(const Matrix& matrix) {
  double squares = 0;
  for (const double entry : matrix.values()) squares += entry * entry;
  return std::sqrt(squares);
}

Subspaces subspacesOf(const Matrix& matrix, double threshold) {
  const int size = matrix.columns();
  if (matrix.values().empty()) return {Matrix(size, 0), Matrix::identity(size)};
  const PivotedQr qr = pivotedQr(matrix.transposed());
  int rank = 0;
  while (rank < std::min(size, matrix.rows()) && std::abs(qr.r(rank, rank)) > threshold) ++rank;
  return {qr.q.block(0, 0, size, rank), qr.q.block(0, rank, size, size - rank)};
}

double Equations::defect() const {
  const double length = norm(value);
  return length == 0 ? 0 : length / size;
}

// The rows are v, v', the force, g, then g' and k, then their rates. The columns are y, z and z'.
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
  SparseExprs entries = jacobian(all, unknowns);
  entryRows_ = std::move(entries.rows);
  entryColumns_ = std::move(entries.columns);
  evaluator_ = TermSizes(joined({all, entries.values}),
                         joined({unknowns, dae.lambda, dae.psi, {graph.time()}, dae.parameters}));

  inputs_.assign(3 * count_ + constraints_ + 1, 0);
  inputs_.insert(inputs_.end(), parameters.begin(), parameters.end());
  if (usesMomenta_) std::ranges::copy(near.momentum, inputs_.begin() + count_);
  weights_.assign(count_, 1);
  load(motionOf(near));
  const Matrix mass = weighted(rows(2 * count_, count_), weights_).da;
  for (int i = 0; i < count_; ++i) {
    if (mass(i, i) != 0) weights_[i] = std::sqrt(std::abs(mass(i, i)));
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

void Lineariser::evaluate() {
  outputs_ = evaluator_(inputs_);
  const int rowCount = 3 * count_ + holonomic_ + 2 * constraints_;
  jacobian_.reset(rowCount, 3 * count_);
  for (std::size_t i = 0; i < entryRows_.size(); ++i) {
    const auto [value, size] = outputs_[rowCount + i];
    jacobian_(entryRows_[i], entryColumns_[i]) =
        std::abs(value) <= noise * size && std::isfinite(size) ? 0 : value;
  }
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
      settled = settled && std::abs(change[i]) <= noise * outputs_[i].size;
    }
    DenseLu lu;
    if (settled || !lu.factor(jacobian_.block(0, count_, 2 * count_, 2 * count_))) break;
    lu.solve(change);
    for (std::size_t i = 0; i < change.size(); ++i) inputs_[count_ + i] += change[i];
    evaluate();
  }
}

/// Unweighted, and differentiated by positions, velocities and accelerations. `value` holds the sizes beside
/// it.
Equations Lineariser::rows(int first, int count) const {
  const auto block = [&](int row, int height, int level) {
    return jacobian_.block(row, level * count_, height, count_);
  };
  Equations equations{Matrix(count, 2), 0, block(first, count, 0), block(first, count, 1),
                      block(first, count, 2)};
  for (int i = 0; i < count; ++i) {
    equations.value(i, 0) = outputs_[first + i].value;
    equations.value(i, 1) = outputs_[first + i].size;
  }
  if (usesMomenta_) {  // the chain rule, from (y, z, z') to (y, v, v')
    auto& [value, size, dq, dv, da] = equations;
    const Matrix inverseMass = block(0, count_, 1);
    da = dividedBy(da, inverseMass);
    dv = dividedBy(dv - da * block(count_, count_, 1), inverseMass);
    dq = dq - dv * block(0, count_, 0) - da * block(count_, count_, 0);
  }
  return equations;
}

Equations Lineariser::weighted(Equations equations, const std::vector<double>& rowWeights) const {
  const int count = equations.value.rows();
  for (int i = 0; i < count; ++i) {
    equations.value(i, 0) *= rowWeights[i];
    equations.size = std::hypot(equations.size, rowWeights[i] * equations.value(i, 1));
  }
  equations.value = equations.value.block(0, 0, count, 1);
  for (Matrix* derivative : {&equations.dq, &equations.dv, &equations.da}) {
    for (int j = 0; j < count_; ++j) {
      for (int i = 0; i < count; ++i) (*derivative)(i, j) *= rowWeights[i] / weights_[j];
    }
  }
  return equations;
}

Linearisation Lineariser::operator()(const Motion& motion) {
  load(motion);
  const Equations onPositions = rows(3 * count_, holonomic_);
  const Equations onVelocities = rows(3 * count_ + holonomic_, constraints_);
  const std::vector<double> constraintWeights = unitRowWeights(onVelocities.dv, weights_);
  std::vector<double> forceWeights;
  for (const double weight : weights_) forceWeights.push_back(1 / weight);

  Linearisation result{.force = weighted(rows(2 * count_, count_), forceWeights),
                       .position = weighted(onPositions, constraintWeights),
                       .velocity = weighted(onVelocities, constraintWeights),
                       .acceleration = weighted(rows(3 * count_ + holonomic_ + constraints_, constraints_),
                                                constraintWeights)};
  if (!std::isfinite(norm(result.force.value) + norm(result.force.dq) + norm(result.force.dv) +
                     norm(result.position.value) + norm(result.acceleration.dq) + norm(result.velocity.dv))) {
    result.force.value(0, 0) = std::nan("");
    return result;
  }
  result.freePositions = subspacesOf(result.position.dq, redundancyThreshold).nullSpace;
  result.freeVelocities = subspacesOf(result.velocity.dv, redundancyThreshold).nullSpace;
  if (constraints_ == 0) return result;

  // The reactions act along the gradients of the constraints, and stiffen the mechanism as those turn.
  const Matrix reactions =
      leastSquares(result.velocity.dv.transposed(), -1 * result.force.value, redundancyThreshold);
  for (int i = 0; i < constraints_; ++i) {
    if (std::abs(reactions(i, 0)) <= noise * result.force.size) continue;
    inputs_[3 * count_ + i] = reactions(i, 0) * constraintWeights[i];
  }
  evaluate();
  result.force = weighted(rows(2 * count_, count_), forceWeights);
  return result;
}

}  // namespace vinculum
