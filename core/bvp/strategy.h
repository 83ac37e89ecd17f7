#pragma once

#include <vector>

#include "core/bvp/search.h"

namespace vinculum::bvp {

/// Tries ever more laborious ways to a solution. If all fail, throws an Error that explains the most telling
/// failure.
Found findSolution(Scheme& scheme, const Options& options, std::vector<Curve> guesses, Monitor& monitor);

}  // namespace vinculum::bvp
