#pragma once

#include "core/ivp/methods/stepper.h"

namespace vinculum {

/// Checks after each attempt that the constraints which are left out as redundant still hold, and takes them
/// back into use where the rank rises.
class RankWatch {
public:
  RankWatch(Workspace& workspace, double longestStep) : work_(workspace), longestStep_(longestStep) {}

  /// The workspace has begun at this time.
  void begin(double t);
  /// Judges a converged attempt, whose end it may move onto a branch. If the step is to be tried again, it
  /// may set an earlier `end`. Throws StepFailure.
  bool accepts(Stepper& stepper, const State& from, State& to, double& end);
  /// After the step to this state has been accepted.
  void review(const Stepper& stepper, const State& state);

private:
  bool isNeeded(const Stepper& stepper) const;

  Workspace& work_;
  const double longestStep_;
  double startTime_ = 0;
  bool startsAtRest_ = false;
  int stepsToConfirm_ = 0;  // in which a start from rest may yet prove singular
};

}  // namespace vinculum
