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
  Matrix drift;      // if given, what stands still in these axes has the velocities turning * q + drift
};

/// The frames worth trying for this state, fixed axes first. They are guesses: the caller checks each.
std::vector<TurningFrame> turningFrames(const System& system, std::span<const double> parameters,
                                        const Frame& frame);

/// Axes that turn about x, y or z (0, 1 or 2), through the origin, at 1 rad/s.
TurningFrame unitTurn(const Model& model, int axis);
std::string noteOnTurning(int axis, double rate);
/// The same axes, for coordinates that are multiplied by these weights.
TurningFrame weightedFrame(TurningFrame frame, const std::vector<double>& weights);

}  // namespace vinculum
