#pragma once

#include <optional>
#include <vector>

#include "core/ivp/kinks/feature_watch.h"
#include "core/ivp/kinks/scan.h"
#include "core/ivp/methods/stepper.h"

namespace vinculum {

/// Finds where the argument of an abs, sign, min, max or comparison changes sign in a step. A method keeps
/// its order only if its steps end at such points.
class KinkFinder {
public:
  explicit KinkFinder(Workspace& workspace);

  /// The first kink between two fractions of the step. Uses the workspace's point.
  std::optional<double> find(const StageBasis& basis, const StepView& step, double begin, double end);

  /// The switches that are 0 at a state, or would be before long on the way to another just ahead of it.
  std::vector<int> touching(const State& state, const State& ahead);

private:
  /// Of the values that were last sampled.
  double roughness(const StepView& step);
  std::optional<double> findInWindow(const StageBasis& basis, const StepView& step, const Lanes& window);
  /// Between two fractions, wherever the switches' features are too narrow for the samples of a window.
  std::optional<double> findInFeatures(const StageBasis& basis, const StepView& step, double begin,
                                       double end);
  const Lanes* sample(const StageBasis& basis, const StepView& step, const Lanes& theta);
  /// How far from 0 each switch must be for its sign to be more than noise.
  void measureBands(const State& state, double h);
  const Lanes* evaluate();

  Workspace& work_;
  std::vector<Lanes> values_;
  std::vector<double> bands_;
  bool knowsBands_ = false;  // for the step being searched
  Scan scan_;
  FeatureWatch watch_;
};

}  // namespace vinculum
