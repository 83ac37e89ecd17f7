#pragma once

#include <optional>

#include "mechanics/analysis/linearisation.h"
#include "mechanics/analysis/turning_frames.h"

namespace vinculum {

struct Equilibrium {
  Motion motion;
  bool isDegenerate = false;  // the stiffness was seen to vanish on the way to it
};

/// The rest that Newton's method leads to from these positions, stable or not; if it leads to none, the one
/// that the forces push towards, or else the one that they push away from. A place where the forces have only
/// faded with distance is no rest. Time is held, and moving axes are given on the weighted coordinates.
/// Throws Error, naming a coordinate, when there is none.
Equilibrium findEquilibrium(Lineariser& linearise, const Model& model, const Motion& from,
                            const TurningFrame* axes = nullptr);

/// At rest on the constraints, a little way from these positions in no special direction.
std::optional<Motion> poseNear(Lineariser& linearise, const Motion& from);

/// The name of the coordinate with the largest entry in a weighted column.
const std::string& largestCoordinate(const Model& model, const Matrix& column);

}  // namespace vinculum
