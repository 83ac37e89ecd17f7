#pragma once

#include <span>
#include <vector>

namespace vinculum {

class StepTrials;

/// Generous bounds on how far the states within a step may be from the motion through its start.
struct Uncertainty {
  struct Bounds {
    std::vector<double> y, z;
  };
  /// From rounding alone.
  Bounds noise;
  /// With the noise of earlier steps, what the iterations leave, and the polynomial's error where a tolerance
  /// has that estimated.
  Bounds all;
};

/// `errors` are those of the components of x, or empty.
Uncertainty uncertaintyOfLastStep(StepTrials& trials, std::span<const double> errors);

}  // namespace vinculum
