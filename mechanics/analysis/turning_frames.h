#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/linear/matrix.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// Axes in which a motion may be steady. It is so if its accelerations are `turning` times its velocities.
struct TurningFrame {
  Matrix turning;    // on the coordinates; zero for fixed axes
  std::string note;  // a sentence that tells the user of these axes; empty for fixed ones
};

/// The frames worth trying for this state, fixed axes first. They are guesses: the caller checks each.
std::vector<TurningFrame> turningFrames(const System& system, std::span<const double> parameters,
                                        const Frame& frame);

}  // namespace vinculum
