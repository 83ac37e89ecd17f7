#pragma once

#include <vector>

#include "core/ivp/point/point_solver.h"
#include "core/ivp/point/rounding.h"
#include "core/ivp/point/scales.h"

namespace vinculum {

/// Moves a solver's points onto the constraints along the constraint forces, which for a mechanism is the
/// least move in the kinetic-energy metric. Each call leaves the points evaluated, and says if it converged.
class Projector {
public:
  /// Constraints less independent than `dropBelow` are left alone.
  Projector(PointSolver& point, const Scales& scales, const Rounding& rounding,
            double dropBelow = LuOptions().dropBelow);

  /// `h` is the step, against whose motion a stalled iteration is judged.
  bool project(Projection kind, double h);

  /// Ends a step of SPARK: puts y on g = 0, then finds z and λ on the constraints with
  /// p(t, y, z) = momenta() + weight * r(t, y, λ), starting from the solver's z and λ.
  bool finishStep(double h, double weight);
  Lanes* momenta() { return momenta_.data(); }

  /// Those of the last projection of z, as multipliers times a time.
  const Lanes* impulses() const { return impulses_.data(); }

private:
  void begin();
  void holdMomenta();
  /// The largest of the levels in use, over its rounding error.
  double levelResidual() const;
  bool positions(double h);
  bool velocities(double weight);

  PointSolver& point_;
  const Scales& scales_;
  const Rounding& rounding_;
  double dropBelow_;
  bool moved_ = false;  // since the matrix was factored
  std::vector<Lanes> momenta_, impulses_;
  std::vector<double> residualWeights_;
};

}  // namespace vinculum
