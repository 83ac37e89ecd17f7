#pragma once

#include <span>
#include <vector>

#include "core/ivp/dae/compiled_dae.h"
#include "core/ivp/dae/state.h"
#include "core/ivp/point/active_set.h"
#include "core/tape/evaluator.h"

namespace vinculum {

/// Evaluates a MixedDae and solves with its saddle matrix at up to eight independent points, one a lane.
/// Allocates only when constructed.
class PointSolver {
public:
  PointSolver(const CompiledDae& dae, std::span<const double> parameters, ActiveSet active = {});

  const CompiledDae& dae() const { return dae_; }
  const ActiveSet& activeSet() const { return active_; }
  Evaluator& evaluator() { return evaluator_; }
  const Kernels& kernels() const { return kernelSet_.forLanes(lanes_); }

  /// How many lanes hold points. The others must hold copies.
  void useLanes(int count) { lanes_ = count; }
  int lanes() const { return lanes_; }

  Lanes& t() { return input(dae_.inputs().t)[0]; }
  Lanes* y() { return input(dae_.inputs().y); }
  Lanes* z() { return input(dae_.inputs().z); }
  Lanes* u() { return input(dae_.inputs().u); }
  /// λ, then ψ.
  Lanes* multipliers() { return input(dae_.inputs().lambda); }

  /// Makes the state the only point, with the first guess at the multipliers.
  void load(const State& state);
  void guessMultipliers();
  /// Copies the first point to all eight lanes, and uses them.
  void spread();
  /// Takes all of a state but its integral from the first lane, which must be evaluated.
  void store(State& state);

  const Lanes* run(CompiledDae::Section section) {
    evaluator_.run(section, lanes_);
    return evaluator_.outputs(section);
  }
  /// Brings the values below up to date.
  void evaluate() { run(CompiledDae::Point); }
  const Lanes* p() const { return evaluator_.outputs(CompiledDae::Point); }
  const Lanes* r() const { return p() + n_; }
  const Lanes* g() const { return r() + n_; }
  const Lanes* constraints() const { return g() + dae_.holonomicCount(); }
  const Lanes& monitor() const { return constraints()[dae_.constraintCount()]; }
  const Lanes& integrandR() const { return constraints()[dae_.constraintCount() + 1]; }
  const Lanes* levels() const { return &integrandR() + 1; }
  double positionDrift(int lane) const;
  double velocityDrift(int lane) const;
  const Lanes* v() { return dae_.velocityIsZ() ? z() : run(CompiledDae::Velocity); }

  /// integrandF + integrandR, with the present multipliers.
  Lanes integrand();

  /// 1 for each constraint in use, else 0.
  std::vector<Lanes>& mask() { return mask_; }
  /// Puts all constraints of the active set in use.
  void resetMask();
  bool isActive(int constraint) const { return mask_[constraint][0] != 0; }

  /// Evaluates and factors the saddle matrix; see LuOptions.
  void factor(double dropBelow = LuOptions().dropBelow, double damping = 0);
  /// The right-hand side, and after solve() the solution: n entries for z, then one a constraint.
  Lanes* unknowns() { return unknowns_.data(); }
  void solve() { lu_.solve(kernels(), unknowns_.data()); }
  /// result -= block * x, for a block of the matrix that was last factored.
  void subtractProduct(const std::vector<SparseEntry>& block, const Lanes* x, Lanes* result) {
    kernels().subtractProduct(block.data(), static_cast<int>(block.size()), matrix(), x, result);
  }
  const Lanes* matrix() const { return evaluator_.outputs(CompiledDae::Matrix); }
  /// The change of y that goes with the solution's change of z.
  const Lanes* displacement();

  double pivot(int row, int lane = 0) const { return pivots_[row][lane]; }
  double pivotSize(int row, int lane = 0) const { return sizes_[row][lane]; }
  /// The square of the sine between a row and those before it: 0 where it depends on them.
  double independence(int row, int lane = 0) const;
  /// The least of that over the constraints in use; small near a singular point.
  double leastIndependence(int lane = 0) const;

  /// Finds z' (in unknowns()) and the multipliers from the twice differentiated constraints.
  void accelerate(double dropBelow = LuOptions().dropBelow);

private:
  Lanes* input(int index) { return evaluator_.inputs() + index; }

  const CompiledDae& dae_;
  const ActiveSet active_;
  const KernelSet& kernelSet_;
  int n_;
  int lanes_ = 1;
  Evaluator evaluator_;
  LaneLu lu_;
  std::vector<Lanes> mask_, unknowns_, pivots_, sizes_;
};

}  // namespace vinculum
