#pragma once

#include <vector>

#include "core/ivp/point/point_solver.h"

namespace vinculum {

/// Projects along the constraints' own gradients rather than along their forces. The forms with projected
/// invariants keep their order only so (Ascher and Petzold, equation 2.22).
class EuclideanProjector {
public:
  /// Moves y onto g = 0, or z onto the constraints on it.
  EuclideanProjector(PointSolver& point, bool onPositions);

  void project();

private:
  std::vector<SparseEntry> saddleEntries() const;

  PointSolver& point_;
  const bool onPositions_;
  const int n_, m_;
  const std::vector<SparseEntry>& gradients_;
  SaddlePattern pattern_;
  LaneLu lu_;
  std::vector<Lanes> values_;  // the gradients, then a 1
};

}  // namespace vinculum
