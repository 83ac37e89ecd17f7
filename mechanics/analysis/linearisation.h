#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/linear/matrix.h"
#include "core/symbolic/calculus.h"
#include "core/tape/singular_outputs.h"
#include "mechanics/analysis/blocks.h"
#include "mechanics/analysis/term_sizes.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// Positions, velocities and accelerations as columns, in weighted coordinates: each is multiplied by the
/// root of its inertia, so that lengths and angles compare whatever their units. A part that nothing
/// couples to the rest, and that is far smaller, is weighted as if it were heavier.
struct Motion {
  double time = 0;
  Matrix q, v, a;
};

/// Some equations at a Motion, with their derivatives. Rows of constraints are scaled to unit gradients.
struct Equations {
  Matrix value;
  Matrix sizes;     // what each value would be if none of its terms cancelled
  double size = 0;  // their norm
  Matrix dq, dv, da, dt;
};

/// The equations of motion and the three levels of the constraints, at one Motion.
struct Linearisation {
  Equations force;                     // p' - f - r, with the multipliers that make it least
  Equations position;                  // g
  Equations velocity;                  // g' and k
  Equations acceleration;              // g'' and k'
  Matrix freePositions;                // orthonormal columns along which g stays 0
  Matrix freeVelocities;               // the same for g' and k, at fixed positions
  std::vector<double> stiffnessTerms;  // for each row of force.dq, the size of the largest terms in it

  bool onKink = false;            // the equations or their slopes differ from one side to another
  std::optional<int> infiniteBy;  // a coordinate by whose position or velocity a slope has no bound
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
  /// Where the chain rule fails, as for the square of a distance of 0, the derivatives are their limits.
  Linearisation operator()(const Motion& motion);
  /// Quicker, for a search: slopes on a kink are as plain arithmetic gives them, and it tells of none.
  Linearisation roughly(const Motion& motion);

private:
  void levelIndependentParts(const Frame& near);
  void load(const Motion& motion);
  void evaluate();
  void fillJacobian();
  void takeLimits(Linearisation& at);
  Linearisation assemble() const;
  Equations rows(int first, int count) const;
  Equations weighted(Equations equations, const std::vector<double>& rowWeights) const;

  int rowCount() const { return 3 * count_ + holonomic_ + 2 * constraints_; }

  int count_ = 0, holonomic_ = 0, constraints_ = 0;
  bool usesMomenta_ = false;
  std::vector<double> weights_;
  std::vector<double>
      gains_;  // of each coordinate: the factor in its weight that does not come from its inertia
  std::vector<int> entryRows_, entryColumns_;
  FlatExpressions expressions_;
  FlatExpressions unguarded_;  // the same, without the term that keeps the length of a spring from 0
  SingularOutputs singular_;
  std::vector<double> inputs_;  // y, z, z', multipliers, t, parameters
  std::vector<Sized> outputs_;  // the equations, then the entries of their Jacobian
  Matrix jacobian_;
};

/// A value this small beside its terms is rounding. Left in, it would split zero eigenvalues by its root.
inline constexpr double roundingNoise = 2e-15;

/// Constraints whose unit gradients are dependent to within this are redundant.
inline constexpr double redundancyThreshold = 1e-10;

}  // namespace vinculum
