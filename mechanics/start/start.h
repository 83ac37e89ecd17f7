#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/ivp/dae/state.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// The state that a run starts from, and what was learnt in finding it.
struct Start {
  struct Correction {
    std::string name;  // `x` or `der(x)`
    double typed = 0, used = 0;
  };

  Frame frame;
  std::vector<Correction> corrections;  // beyond rounding
  std::vector<std::string> warnings;    // whole sentences: what moved, what is redundant
  int positionFreedoms = 0;             // coordinates less the rank of the holonomic constraints
  int velocityFreedoms = 0;             // and less that of the nonholonomic ones
  /// Constraints, indexed as Frame::multiplier, that follow from the others.
  std::vector<int> redundant;
  /// For each of those, the multipliers that exert no force, as (constraint, weight).
  std::vector<std::vector<std::pair<int, double>>> selfStresses;
};

/// Moves the scene's initial state onto the constraints, by the least in the kinetic-energy metric. Refuses,
/// with Error(Failure::Input), a state that cannot be moved there, contacts that overlap, and a free motion
/// without inertia.
Start findStart(const System& system, std::span<const double> parameters, double time);

/// The same for the time, positions and velocities of any frame, holding nothing. Contacts that overlap
/// there are moved apart.
Start findStartNear(const System& system, std::span<const double> parameters, const Frame& guess);
Start findStartNear(const System& system, std::span<const double> parameters, State guess);

/// The t, y and z of a frame.
State stateOf(const Model& model, const Frame& frame);

}  // namespace vinculum
