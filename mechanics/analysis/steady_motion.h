#pragma once

#include <span>
#include <string>
#include <vector>

#include "mechanics/analysis/linearisation.h"

namespace vinculum {

/// Small motions (δq, δv / pace) on the constraints; the pace makes the two halves alike in size.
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
  double pace = 1;
  SmallMotions small;
  std::vector<std::string> warnings;  // whole sentences
};

Steady steadyRest(Lineariser& linearise, const Motion& rest);

/// Refuses, with Error(Failure::Input), a frame whose motion does not stay steady for `span`.
Steady findSteadyMotion(Lineariser& linearise, const System& system, std::span<const double> parameters,
                        const Frame& frame, double span);

}  // namespace vinculum
