#pragma once

#include <cmath>

namespace vinculum {

/// Proposes the next step from the error estimate and from how well the iteration converged.
class StepControl {
public:
  /// What an accepted step showed. The error is relative to what is allowed, and goes with h^order.
  struct Report {
    double h, error;
    int order;
    double contraction;
    bool wasShortened;  // after an attempt that failed
  };

  double proposal() const { return std::fmin(proposal_, ceiling_); }
  /// Forgets what was learnt, as after a kink or with a new method.
  void restart(double proposal);

  /// These return the step to try instead.
  double afterDivergence(double h);
  static double afterRejection(double h, double error, int order);

  /// True if the iteration and not the error limits the next step, which is the mark of stiffness.
  bool afterAcceptance(const Report& report);
  /// Whether a step not much longer than h has lately failed to converge.
  bool divergedNear(double h) const { return ceiling_ < 2 * h; }

private:
  double proposal_ = 0;
  double ceiling_ = INFINITY;
  double lastAllowed_ = 0;
  bool hasAccepted_ = false;
};

}  // namespace vinculum
