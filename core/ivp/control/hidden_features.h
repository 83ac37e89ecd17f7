#pragma once

#include <optional>
#include <vector>

#include "core/ivp/dae/feature_bounds.h"
#include "core/ivp/kinks/feature_watch.h"
#include "core/ivp/kinks/kink_finder.h"

namespace vinculum {

/// Looks between the stages of a step for what they have missed, such as a pulse or a hump. Where a few even
/// samples do not follow the equations' features, it takes as many as do, and compares the accelerations
/// there with what the few foretell.
class HiddenFeatures {
public:
  /// Without a tolerance, only what stands out from the step's other accelerations counts.
  HiddenFeatures(Workspace& workspace, std::optional<double> tolerance);

  /// Begins a step, whose attempts are all judged by the largest sizes that any has had.
  void beginStep() { isFirstSearch_ = true; }
  /// If the attempt hides something, a time before its end up to which it does not.
  std::optional<double> find(Stepper& stepper, const StepView& attempt);
  /// For a step that does not land on kinks: the start of a pulse that lies between two of them, if one does.
  std::optional<double> findBetweenKinks(const StageBasis& basis, const StepView& attempt);
  /// How many windows have been sampled beyond one an attempt.
  std::int64_t effort() const { return effort_; }

private:
  const Lanes* sampleArguments(const StepView& attempt, const StageBasis::Weights& weights);
  /// Gives the watch the arguments of the features that are not muted.
  bool follows(const Lanes* arguments);
  /// These mute features that vary fast over the step, and say whether they have.
  bool muteFaint(const StepView& attempt);
  bool muteIdleWaves(const StageBasis& basis, const StepView& attempt);
  bool isFast(int feature) const;
  /// The part of a velocity's size that may be missed in a step.
  double share() const;
  /// These take the accelerations at the samples: of the whole step, and then of each window.
  void foretell(Stepper& stepper, bool byChord);
  bool departs(const Lanes& parts, double h);

  Workspace& work_;
  const std::optional<double> tolerance_;
  PointSolver point_;  // its own, since the workspace's holds the step's end
  FeatureWatch watch_;
  std::optional<KinkFinder> kinks_;
  std::optional<FeatureBounds> bounds_;
  std::vector<Lanes> overStep_, heard_;  // arguments: at the step's even points, and as the watch gets them
  std::vector<int> muted_;
  std::vector<Interval> ranges_;
  const bool hasOnlySines_;
  double clearStep_ = 0;  // the last that was looked at, unless it hid something
  int skipped_ = 0;
  std::vector<Lanes> foretold_;
  std::vector<double> allowed_, missed_;  // changes of z
  std::vector<double> ordinary_;          // departures of z' that do not count
  bool isFirstSearch_ = true;
  std::int64_t effort_ = 0;
};

}  // namespace vinculum
