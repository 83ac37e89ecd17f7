#pragma once

#include "mechanics/analysis/linearisation.h"

namespace vinculum {

/// The rest that Newton's method leads to from these positions, stable or not; if it leads to none, the one
/// that the forces push towards. Time is held. Throws Error, naming a coordinate, when there is none.
Motion findEquilibrium(Lineariser& linearise, const Model& model, Motion from);

/// The name of the coordinate with the largest entry in a weighted column.
const std::string& largestCoordinate(const Model& model, const Matrix& column);

}  // namespace vinculum
