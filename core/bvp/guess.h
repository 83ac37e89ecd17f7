#pragma once

#include <optional>
#include <vector>

#include "core/bvp/newton.h"

namespace vinculum::bvp {

/// Curves to start from, the likeliest first. Unknowns without a guess get a line through what the conditions
/// say of them, then zero, then a curve that is positive and has no symmetry.
std::vector<Curve> guessesFor(const Problem& problem);

/// How far a search came, and the grid that it reached if it came all the way.
struct Reached {
  std::optional<Grid> grid;
  double progress = 0;  // a time, or a fraction
  bool tooManySteps = false;
};

/// Solves one interval after another, each as wide as the tolerance allows. Without a state to start from,
/// the conditions must all be at the start.
Reached march(Scheme& scheme, const Curve& guess, std::optional<Vector> from, double tolerance,
              const Vector& breaks, int maxIntervals, Monitor& monitor);

/// Follows the solutions of F(x) = (1 - s) F(guess) from s = 0 to 1, adapting the mesh on the way.
Reached deform(Scheme& scheme, const Curve& guess, Vector mesh, const Vector& breaks, int maxIntervals,
               Monitor& monitor);

}  // namespace vinculum::bvp
