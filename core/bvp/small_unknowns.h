#pragma once

#include "core/bvp/scheme.h"

namespace vinculum::bvp {

/// Tells the components that are truly small from those that are zero but for rounding, and gives the first
/// floors in the grid that are as low as their own rounding errors allow. The scheme must have been
/// linearised at the grid. Returns the length of Newton's correction by the new sizes, or 0 if no floor was
/// lowered.
double lowerFloors(Scheme& scheme, Grid& grid, double tolerance);

}  // namespace vinculum::bvp
