#pragma once

#include <array>

#include "core/ivp/methods/stepper.h"

namespace vinculum {

/// Euler's method (order 1) and the classical Runge-Kutta method (order 4) on the twice differentiated
/// constraints, with no projection: foils that show drift.
class ExplicitStepper : public Stepper {
public:
  ExplicitStepper(Workspace& workspace, Method method);

  const Lanes* stages() const override { return stages_.data(); }
  Projection projection() const override { return Projection::None; }

private:
  Outcome advance(const State& from, double h, const Predictor::Span* previous, State& to) override;
  void findNoise(double h, std::span<double> noise) override;

  /// The rates of y, z and the integral at the point.
  void findSlope(std::vector<double>& slope);
  /// The continuous extension's change of component i at a fraction of the step, over h.
  double change(int i, double theta) const;

  const int count_;
  std::array<std::vector<double>, 4> slopes_;
  std::vector<Lanes> stages_;  // of the continuous extension, at Gauss points
};

}  // namespace vinculum
