#pragma once

#include <vector>

namespace vinculum {

/// All that is known of a mechanism at one instant. Vectors follow Model::coordinates.
struct Frame {
  double time = 0;
  std::vector<double> position, velocity, momentum, acceleration;
  /// Holonomic, then nonholonomic; signed as in d/dt p = ... - G'λ - K'ψ. Of least norm when redundant.
  std::vector<double> multiplier;
  double energy = 0, energyError = 0, driftPosition = 0, driftVelocity = 0;

  /// These come from a run's phases, and are empty in other frames, where they count as zeros.
  std::vector<double> contact;   // follows contactVariables()
  std::vector<double> friction;  // for each jump of the forces: is it known, does it hold, and its shares
  double dissipated = 0;
};

}  // namespace vinculum
