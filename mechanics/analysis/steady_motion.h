#pragma once

#include <span>
#include <string>
#include <vector>

#include "mechanics/analysis/linearisation.h"

namespace vinculum {

/// Small motions (δq, δv / pace) on the constraints; each coordinate's pace makes the two halves alike in
/// size.
struct SmallMotions {
  Matrix basis;        // as columns
  Matrix coordinates;  // a left inverse of the basis
  Matrix rates;        // of each column, in fixed axes
};

/// A motion that is steady in turning axes, with its small motions.
struct Steady {
  Motion motion;
  Matrix turning;  // on the weighted coordinates
  Linearisation equations;
  std::vector<double> paces;  // about the fastest rate at which each coordinate responds
  SmallMotions small;
  std::vector<std::string> warnings;  // whole sentences
};

/// The rest nearest to the frame. If the scene depends on time, one that lasts for `span`, in moving axes if
/// need be; failing that, the rest with time held, and a warning. Throws as findEquilibrium does.
Steady findRest(Lineariser& linearise, const System& system, const Frame& frame, double span);

/// Refuses, with Error(Failure::Input), a frame whose motion does not stay steady for `span`.
Steady findSteadyMotion(Lineariser& linearise, const System& system, std::span<const double> parameters,
                        const Frame& frame, double span);

}  // namespace vinculum
