#pragma once

#include <vector>

#include "mechanics/analysis/linearisation.h"
#include "mechanics/analysis/turning_frames.h"

namespace vinculum {

inline constexpr double balanced = 1e-15;        // an imbalance with nothing left to gain
inline constexpr double nearlyBalanced = 1e-12;  // enough, once Newton's method stops gaining

/// The equations of a rest at one pose: no force along any free velocity, and nonholonomic constraints that
/// allow standing still. An integrator, z' = error, is such a constraint.
struct Balance {
  Motion motion;
  Linearisation equations;
  Matrix value, slope;  // of the forces on all coordinates, then of those constraints; the slope is by q
  Matrix across;        // takes those rows to the equations
  std::vector<double> terms, stiffness;  // of each equation: the size of its terms, and of their slopes

  int forceCount() const { return equations.freeVelocities.columns(); }
  /// The largest share of its terms that an equation leaves over. A single term, as of x^3, never cancels;
  /// that is done when what it has left to go is nothing beside the way that it has travelled.
  double imbalance(double travel) const;
};

/// Without `standsStill` the nonholonomic constraints only say which forces count. Null axes are fixed.
Balance balanceOf(Motion motion, Linearisation equations, const TurningFrame* axes, bool standsStill);

/// Divisors that scale each equation to a distance from its solution, so that a stiff one does not drown a
/// soft one.
std::vector<double> stiffnessOrOne(std::vector<double> stiffness);
/// The least move that changes the equations by that much, as far as any does.
Matrix moveFor(const Balance& at, const Matrix& change);

/// Newton's step of least length, or a slide along whatever force no stiffness can balance.
Matrix newtonStep(const Balance& at, double radius);
/// An implicit step of an overdamped motion, which becomes Newton's near a stable rest.
Matrix downhillStep(const Balance& at, double radius);
/// The same against the forces, towards a summit.
Matrix uphillStep(const Balance& at, double radius);

}  // namespace vinculum
