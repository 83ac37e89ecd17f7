#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/ivp/point/projector.h"
#include "core/ivp/point/redundancy.h"

namespace vinculum {

/// How the steppers solve their equations. The defaults suit a step whose length is given.
struct IterationOptions {
  /// The relative error that an iteration may leave; by default, less than rounding does.
  double tolerance = 2e-17;
  /// No smaller step will be tried, so go on iterating while there is any hope.
  bool isLastAttempt = true;
  /// SPARK falls back on Newton's method wherever its own iteration fails.
  bool takesStiffSteps = true;
  /// Collocation is to use the first-order form. Applied to y'' it is unstable for vibrations that the step
  /// does not resolve, even at Radau points.
  bool dampsVibrations = false;
  double baumgarteDamping = 0;
};

/// What the steppers of one run share.
struct Workspace {
  Workspace(const CompiledDae& compiled, std::span<const double> parameterValues, ActiveSet active = {});
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Completes a state of which t, y and z are given, and starts the scales and the mask from it.
  /// The rounding errors are measured unless they are `known`.
  void begin(State& state, const Rounding* known = nullptr);
  /// Measures the weights and the rounding errors, which change slowly, anew.
  void remeasure(const State& state);

  /// Roughly the highest natural frequency at a state, by the power method.
  double highestFrequency(const State& state, double h);

  const CompiledDae& dae;
  std::vector<double> parameters;
  PointSolver point;
  Scales scales;
  Rounding rounding;
  Projector projector;
  Redundancy redundancy;

  IterationOptions options;
  double frequency = 0;  // the last that highestFrequency found; kept up for collocation only
  std::int64_t iterations = 0, factorisations = 0;
};

}  // namespace vinculum
