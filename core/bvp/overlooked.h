#pragma once

#include "core/bvp/comparison.h"
#include "core/bvp/newton.h"

namespace vinculum::bvp {

/// What the equations do between the nodes of a solution. Two meshes that both miss it agree, and are wrong.
struct Overlooked {
  Features features;
  Vector mesh;                 // the solution's, with the features' points
  double error = 0, time = 0;  // what they would change, relative to each unknown's size; and where most
};

/// Takes one step of Newton's method on a mesh that has the features along the grid. Going on to a solution
/// would not do: a feature that moves with the solution would slip between the nodes again. `sizes` are the
/// least to measure by. With a tolerance, small unknowns are measured by their own size.
Overlooked overlookedBy(Scheme& scheme, const Grid& grid, Jet sizes, std::optional<double> tolerance,
                        Monitor& monitor);

}  // namespace vinculum::bvp
