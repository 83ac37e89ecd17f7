#pragma once

#include <cmath>
#include <functional>
#include <string>

#include "core/bvp/scheme.h"

namespace vinculum::bvp {

/// Counts the work, and lets the user stop it.
struct Monitor {
  std::function<bool(const std::string& stage)> keepGoing;
  const char* stage = "solving";
  int meshes = 0, iterations = 0;
  /// The bytes of all factors made and used so far: a measure of time that is the same on every machine.
  double work = 0;
  /// Beyond this much work, Newton's method gives up on a curve that is still far from a solution.
  double patience = HUGE_VAL;

  bool isOutOfPatience() const { return work > patience; }
  void countLinearisation(const Scheme& scheme, const Grid& grid);
  /// Throws Error(Failure::Interrupted) when told to stop.
  void poll(const Grid& grid) const;
};

enum class Outcome { Converged, NotFinite, Singular, Diverged };

struct Effort {
  double tolerance = 1e-12;  // on the correction, relative to the size of each unknown
  int iterations = 60;
  double smallestDamping = 1e-5;
  const Vector* offset = nullptr;  // the residual that is aimed at, instead of zero
};

/// Damped Newton, or Gauss-Newton, with the natural monotonicity test (Deuflhard, "Newton methods for
/// nonlinear problems", section 3.3), which no scaling of the equations affects.
Outcome newton(Scheme& scheme, Grid& grid, const Effort& effort, Monitor& monitor);

/// For equations that jump with an unknown. On a mesh they may have no solution, only two curves between
/// which full steps hop, as the jump changes sides of a node. Takes such steps until they stop shrinking, and
/// returns how far from a solution they leave the grid, relative to each unknown's size.
double stepToStandstill(Scheme& scheme, Grid& grid, Monitor& monitor);

}  // namespace vinculum::bvp
