#pragma once

#include <vector>

#include "core/ivp/methods/stepper.h"

namespace vinculum {

/// Estimates the error of the polynomial through a step, which bounds that of rows between steps; the step's
/// end is far more accurate. The polynomial through the s stages alone misses the ends by its first
/// neglected Legendre coefficient, and the error is about the coefficient after that.
class ErrorEstimator {
public:
  ErrorEstimator(Workspace& workspace, double tolerance);

  /// The error of the last attempt over what is allowed.
  double estimate(Stepper& stepper, const State& from, const State& to);
  /// The power of the step that the estimate goes with.
  int order() const { return order_; }
  /// Of each component of x, in its own units.
  std::span<const double> errors() const { return errors_; }
  void accept();
  void forget() { previousStep_ = 0; }

private:
  Workspace& work_;
  double tolerance_;
  std::vector<Lanes> ends_;
  std::vector<double> errors_, misses_, previousMisses_;
  double step_ = 0, previousStep_ = 0;
  int order_ = 1;
  bool nearNoise_ = false;
};

}  // namespace vinculum
