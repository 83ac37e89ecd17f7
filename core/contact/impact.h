#pragma once

#include <optional>

#include "core/contact/problem.h"

namespace vinculum::contact {

/// The impulses of Newton's and Coulomb's laws, for a problem whose free rates are the velocities before the
/// impact and whose blocks have one restitution each. The solution's rates are the velocities after it.
///
/// With friction these laws can gain energy; all restitutions are then cut by the least that prevents it.
/// Empty if not even an impact without restitution has a solution.
std::optional<Solution> solveImpact(const Problem& problem, const std::vector<double>& restitutions);

/// That of impulses at the mean of the velocities before and after.
double workOf(const Problem& problem, const Solution& impact);

}  // namespace vinculum::contact
