#pragma once

#include "core/bvp/newton.h"

namespace vinculum::bvp {

/// Tells the components that are truly small from those that are zero but for rounding, and gives the first
/// floors in the grid that are as low as their own rounding errors allow. The scheme must have been
/// linearised at the grid. Returns the length of Newton's correction by the new sizes, or 0 if no floor was
/// lowered.
double lowerFloors(Scheme& scheme, Grid& grid, double tolerance);

/// A component may lie even below the rounding errors that the linear algebra leaves in a zero. If one could,
/// solves again in its own scale, and takes that solution if the component proves real. False if the scheme
/// cannot be left linearised at the grid.
bool uncoverFaint(Scheme& scheme, Grid& grid, double tolerance, Monitor& monitor);

}  // namespace vinculum::bvp
