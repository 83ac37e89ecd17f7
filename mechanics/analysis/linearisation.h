#pragma once

#include <span>
#include <vector>

#include "core/linear/matrix.h"
#include "core/symbolic/calculus.h"
#include "mechanics/analysis/term_sizes.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// Positions, velocities and accelerations as columns, in weighted coordinates: each is multiplied by the
/// root of its inertia, so that lengths and angles compare whatever their units.
struct Motion {
  double time = 0;
  Matrix q, v, a;
};

/// Some equations at a Motion, with their derivatives. Rows of constraints are scaled to unit gradients.
struct Equations {
  Matrix value;
  double size = 0;  // the norm that the value would have if none of its terms cancelled
  Matrix dq, dv, da;

  /// The value as a fraction of its terms.
  double defect() const;
};

/// The equations of motion and the three levels of the constraints, at one Motion.
struct Linearisation {
  Equations force;         // p' - f - r, with the multipliers that make it least
  Equations position;      // g
  Equations velocity;      // g' and k
  Equations acceleration;  // g'' and k'
  Matrix freePositions;    // orthonormal columns along which g stays 0
  Matrix freeVelocities;   // the same for g' and k, at fixed positions
};

/// Linearises a system in positions and velocities, whether its own variables are velocities or momenta.
class Lineariser {
public:
  /// The weights are those at `near`. Refuses a system too large for dense matrices.
  Lineariser(const System& system, std::span<const double> parameters, const Frame& near);

  const std::vector<double>& weights() const { return weights_; }
  Motion motionOf(const Frame& frame) const;
  /// Sets the time, positions and velocities only.
  Frame frameOf(const Motion& motion) const;

  /// Empty matrices of free directions and a NaN force tell that the equations are not defined there.
  Linearisation operator()(const Motion& motion);

private:
  void load(const Motion& motion);
  void evaluate();
  Equations rows(int first, int count) const;
  Equations weighted(Equations equations, const std::vector<double>& rowWeights) const;

  int count_ = 0, holonomic_ = 0, constraints_ = 0;
  bool usesMomenta_ = false;
  std::vector<double> weights_;
  std::vector<int> entryRows_, entryColumns_;
  TermSizes evaluator_;
  std::vector<double> inputs_;  // y, z, z', multipliers, t, parameters
  std::vector<Sized> outputs_;  // the equations, then the entries of their Jacobian
  Matrix jacobian_;
};

/// The root of the sum of squares.
double norm(const Matrix& matrix);

/// Orthonormal bases of the rows' span and of its complement. Pivots below `threshold` count as zero.
struct Subspaces {
  Matrix rowSpace, nullSpace;
};
Subspaces subspacesOf(const Matrix& matrix, double threshold);

/// Constraints whose unit gradients are dependent to within this are redundant.
inline constexpr double redundancyThreshold = 1e-10;

}  // namespace vinculum
