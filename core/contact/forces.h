#pragma once

#include "core/contact/problem.h"

namespace vinculum::contact {

/// The forces in given modes. The direction of a slip that only begins is solved for, from the one given.
///
/// Where points are redundant, the normal forces of those that slip have no part of a self-stress, as between
/// equal stiff springs; the others are those of least norm within their cones.
Solution forcesIn(const Problem& problem, std::vector<Mode> modes);

/// The same, whatever the cones.
Solution anyForcesIn(const Problem& problem, std::vector<Mode> modes);

/// By block, the coefficient of friction that applies in these modes.
std::vector<double> coefficientsIn(const Problem& problem, const std::vector<Mode>& modes);

/// The rate of a sliding point's gap for a unit of its normal force, friction included, over that without
/// friction. Painlevé's paradox sets in where this falls to 0.
double slidingMobility(const Problem& problem, const Block& block, const Direction& direction);

}  // namespace vinculum::contact
