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
  /// What a component's error may be.
  double allowed(int component) const;
  /// Of a quantity that the stages' polynomial misses by so much at the step's start and end.
  double errorOf(std::size_t quantity, double missAtStart, double missAtEnd);
  double weighIntegralError(Stepper& stepper, const State& from, const State& to);

  Workspace& work_;
  const double tolerance_;
  std::vector<double> strictest_;  // the least part of each size that an error is held to
  const double integralTolerance_;
  std::vector<Lanes> ends_;
  std::vector<double> errors_;
  std::vector<double> misses_, previousMisses_;  // the last is the integral's
  double integralSize_ = 0;
  double step_ = 0, previousStep_ = 0;
  double growth_ = 0, share_ = 0;  // of the last miss to this step, and of what they differ by
  int stages_ = 1, order_ = 1;
  bool nearNoise_ = false;
};

}  // namespace vinculum
