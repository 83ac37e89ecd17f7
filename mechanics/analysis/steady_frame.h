#pragma once

#include <span>

#include "core/linear/matrix.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum::bodies {

/// The variables in which a steady motion of bodies is a rest.
struct SteadyFrame {
  /// In such a motion the velocities are `turning` times the positions, plus a constant, and the
  /// accelerations are `turning` times the velocities. Taking it from both diagonal blocks of the Jacobian of
  /// (q, v) gives the motion of small turns and shifts, as seen from the frame.
  Matrix turning;
  /// The largest angular velocity of the frame. Each group of connected bodies has its own, which is the
  /// slowest that does: none for a symmetric wheel, the precession for a leaning top.
  double rate = 0;
};

/// Of a system whose model has a linkage.
SteadyFrame findSteadyFrame(const System& system, std::span<const double> parameters, const Frame& frame);

/// Adds the velocities, turning * q + drift, of all bodies turning as one about x, y or z at 1 rad/s.
void addUnitTurn(const Linkage& linkage, int axis, Matrix& turning, Matrix& drift);

}  // namespace vinculum::bodies
