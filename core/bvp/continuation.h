#pragma once

#include <optional>

#include "core/bvp/newton.h"

// Ways to reach a solution in small steps, where Newton's method alone does not.
namespace vinculum::bvp {

/// How far a search came, and the grid that it reached if it came all the way.
struct Reached {
  std::optional<Grid> grid;
  double progress = 0;  // a time, or a fraction
  bool tooManySteps = false;
  Vector switches;  // the points of the grid at which a switch was located
};

/// Solves one interval after another, each as wide as the tolerance allows. Without a state to start from,
/// the conditions must all be at the start.
Reached march(Scheme& scheme, const Curve& guess, std::optional<Vector> from, double tolerance,
              const Vector& breaks, int maxIntervals, Monitor& monitor);

/// Marches again and again, correcting the first state until the conditions are met. The mesh then moves with
/// the narrow features of the solution, which on any one mesh would slip between the nodes.
Reached shoot(Scheme& scheme, const Grid& from, double tolerance, const Vector& breaks, int maxIntervals,
              Monitor& monitor);

/// Follows the solutions of F(x) = (1 - s) F(guess) from s = 0 to 1, adapting the mesh on the way.
Reached deform(Scheme& scheme, const Curve& guess, Vector mesh, const Vector& breaks, int maxIntervals,
               Monitor& monitor);

}  // namespace vinculum::bvp
