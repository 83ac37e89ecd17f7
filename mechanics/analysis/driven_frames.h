#pragma once

#include <vector>

#include "mechanics/analysis/linearisation.h"
#include "mechanics/analysis/turning_frames.h"

namespace vinculum {

/// For a scene that depends on time: the moving axes, on the weighted coordinates, from which it may be seen
/// not to. They follow from its equations, whatever the velocities. They are guesses: the caller checks each.
std::vector<TurningFrame> drivenFrames(Lineariser& linearise, const Model& model, const Motion& near);

}  // namespace vinculum
