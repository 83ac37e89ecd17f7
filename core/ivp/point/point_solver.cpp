#include "core/ivp/point/point_solver.h"

#include <algorithm>
#include <cmath>

#include "core/ivp/point/rounding.h"

namespace vinculum {
namespace {

// The size of a reaction has no slope at exactly 0, so a first guess is this far from it.
constexpr double faintMultiplier = 1e-50;
// Newton's method leaves the square of its last correction.
constexpr double settledMultipliers = 1e-12;
// It takes a handful where it converges at all.
constexpr int mostMultiplierIterations = 20;

double largestMagnitude(const Lanes* values, int count, int lane) {
  double largest = 0;
  double sum = 0;
  for (int i = 0; i < count; ++i) {
    largest = std::max(largest, std::abs(values[i][lane]));
    sum += values[i][lane];
  }
  return std::isnan(sum) ? sum : largest;
}

}  // namespace

PointSolver::PointSolver(const CompiledDae& dae, std::span<const double> parameters, ActiveSet active)
    : dae_(dae),
      active_(std::move(active)),
      kernelSet_(chosenKernels()),
      n_(dae.size()),
      evaluator_(dae.tape(), parameters),
      lu_(dae.pattern()),
      mask_(dae.constraintCount(), broadcast(1)),
      unknowns_(n_ + dae.constraintCount(), Lanes{}),
      pivots_(unknowns_),
      sizes_(unknowns_) {
  resetMask();
  guessMultipliers();
}

void PointSolver::resetMask() {
  for (int c = 0; c < dae_.constraintCount(); ++c) mask_[c] = broadcast(active_.has(c) ? 1 : 0);
}

void PointSolver::guessMultipliers() {
  std::fill_n(multipliers(), dae_.constraintCount(), Lanes{});
  for (int c = 0; c < dae_.constraintCount() && !dae_.isLinearInMultipliers(); ++c) {
    const double given = c < std::ssize(active_.multipliers) ? active_.multipliers[c] : 0;
    if (isActive(c)) multipliers()[c] = broadcast(given + faintMultiplier * Rounding::sign(c, 0));
  }
}

void PointSolver::load(const State& state) {
  lanes_ = 1;
  t() = broadcast(state.t);
  for (int i = 0; i < n_; ++i) {
    y()[i] = broadcast(state.y[i]);
    z()[i] = broadcast(state.x[i]);
  }
  guessMultipliers();
}

void PointSolver::spread() {
  lanes_ = laneCount;
  for (int i = 0; i <= dae_.inputs().t; ++i) *input(i) = broadcast((*input(i))[0]);
}

void PointSolver::store(State& state) {
  state.t = t()[0];
  const Lanes* positions = y();
  const Lanes* zs = z();
  const Lanes* momenta = p();
  for (int i = 0; i < n_; ++i) {
    state.y[i] = positions[i][0];
    state.x[i] = zs[i][0];
    state.p[i] = momenta[i][0];
  }
  if (!dae_.velocityIsZ()) {
    const Lanes* velocities = v();
    for (int i = 0; i < n_; ++i) state.x[n_ + i] = velocities[i][0];
  }
  state.monitor = monitor()[0];
  state.positionDrift = positionDrift(0);
  state.velocityDrift = velocityDrift(0);
}

double PointSolver::positionDrift(int lane) const {
  double drift = largestMagnitude(g(), dae_.holonomicCount(), lane);
  const Lanes* level = levels();
  for (const auto& [index, function] : dae_.dae().levels) {
    if (active_.has(dae_.holonomicCount() + index)) drift = std::max(drift, std::abs((*level)[lane]));
    ++level;
  }
  return drift;
}

double PointSolver::velocityDrift(int lane) const {
  if (active_.acts.empty()) return largestMagnitude(constraints(), dae_.constraintCount(), lane);
  double drift = 0;
  for (int c = 0; c < dae_.constraintCount(); ++c) {
    if (active_.acts[c]) drift = std::max(drift, std::abs(constraints()[c][lane]));
  }
  return drift;
}

Lanes PointSolver::integrand() {
  evaluate();
  Lanes sum{};
  kernels().addScaled(&sum, run(CompiledDae::Integrands), 1, &integrandR(), 1);
  return sum;
}

void PointSolver::factor(double dropBelow, double damping) {
  lu_.factor(kernels(), run(CompiledDae::Matrix),
             {mask_.data(), dropBelow, damping, pivots_.data(), sizes_.data()});
}

const Lanes* PointSolver::displacement() {
  if (dae_.velocityIsZ()) return unknowns();
  std::copy_n(unknowns(), n_, u());
  return run(CompiledDae::Rates) + n_;
}

double PointSolver::independence(int row, int lane) const {
  return sizes_[row][lane] > 0 ? std::abs(pivots_[row][lane]) / sizes_[row][lane] : 0;
}

double PointSolver::leastIndependence(int lane) const {
  double least = 1;
  for (int c = 0; c < dae_.constraintCount(); ++c) {
    if (isActive(c) && !(std::abs(pivots_[n_ + c][lane]) > least * sizes_[n_ + c][lane]))
      least = independence(n_ + c, lane);
  }
  return least;
}

void PointSolver::accelerate(double dropBelow) {
  const int m = dae_.constraintCount();
  guessMultipliers();
  // Newton's method on the multipliers; the equations are linear in z'.
  for (int iteration = 0; iteration < mostMultiplierIterations; ++iteration) {
    factor(dropBelow);
    std::copy_n(run(CompiledDae::Acceleration), n_ + m, unknowns());
    solve();
    bool settled = true;
    for (int c = 0; c < m; ++c) {
      for (int lane = 0; lane < laneCount; ++lane) multipliers()[c][lane] += unknowns_[n_ + c][lane];
    }
    if (dae_.isLinearInMultipliers()) return;
    for (int lane = 0; lane < lanes_; ++lane) {
      settled = settled && largestMagnitude(unknowns() + n_, m, lane) <=
                               settledMultipliers * largestMagnitude(multipliers(), m, lane);
    }
    if (settled) return;
  }
}

}  // namespace vinculum
