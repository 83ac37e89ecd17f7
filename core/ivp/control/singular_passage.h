#pragma once

#include <optional>

#include "core/ivp/methods/stepper.h"

namespace vinculum {

/// Places controlled steps so that a singular point falls between their nodes, near the middle of one step.
///
/// At a node a distance d from such a point, a rounding error e in the constraints turns the branch by e/d²,
/// and the reactions with it, which then do work. No error estimate sees that, and a shorter step is worse.
class SingularPassage {
public:
  SingularPassage(Workspace& workspace, double tolerance) : work_(workspace), tolerance_(tolerance) {}

  /// The latest end, up to `end`, that keeps a step from t clear of the singular point ahead, if one is
  /// known.
  double aim(const Stepper& stepper, double t, double end);
  /// Judges a converged attempt. If it has a node too near a singular point, sets the end of the next.
  bool accepts(const Stepper& stepper, const StepView& attempt, bool anotherFollows, double& end);
  /// The relative error that the last point seen leaves in a step's stages, however short the step.
  double noise(const Stepper& stepper, double t, double end) const;
  /// After a step of h to t has been accepted. True if it was cut here.
  bool accept(double t, double h);

private:
  /// Near a singular point, the root of the independence is `slope` times the distance in time.
  struct Sighting {
    double time, slope;
  };

  std::optional<Sighting> locate(const Stepper& stepper, const StepView& attempt);

  Workspace& work_;
  const double tolerance_;
  std::optional<PointSolver> samples_;
  std::optional<Sighting> seen_;
  int retries_ = 0;
  bool cut_ = false;
};

}  // namespace vinculum
