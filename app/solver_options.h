#pragma once

#include "app/command.h"
#include "mechanics/bvp/boundary_scene.h"

namespace vinculum::app {

/// One for each key of `solver`, and --start and --end for the interval.
Options solverOptions();

/// With --set and those of the options above that the call has.
SolveRequest solveRequestOf(const Invocation& call);

}  // namespace vinculum::app
