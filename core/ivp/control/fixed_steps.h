#pragma once

#include "core/ivp/control/step_trials.h"

namespace vinculum {

/// Steps from one point of the grid of settings.start to the next, leaving it only where it must.
class FixedSteps {
public:
  explicit FixedSteps(StepTrials& trials);

  /// Ends at `limit` at the latest. Throws StepFailure.
  void step(double limit);

private:
  double nextGridPoint() const;
  /// The attempt stands, whatever it passes over, but the user is to be told.
  void noteOversights();

  StepTrials& trials_;
  const double h_;
  double gridIndex_;
  double detourEnd_;  // of a step that leaves the grid to pass a singular point
};

}  // namespace vinculum
