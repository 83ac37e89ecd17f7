#pragma once

#include <cstdint>
#include <memory>

#include "core/ivp/control/growth_watch.h"
#include "core/ivp/control/hidden_features.h"
#include "core/ivp/control/method_chooser.h"
#include "core/ivp/control/rank_watch.h"
#include "core/ivp/control/singularity_watch.h"

namespace vinculum {

/// When the steps first passed over something, if they did.
struct Oversights {
  std::optional<double> feature;   // see HiddenFeatures
  std::optional<double> growth;    // see GrowthWatch
  std::optional<double> regrowth;  // see GrowthWatch::findRegrowth
};

/// Tries steps from the present state by the present method, and accepts them. How long they are is decided
/// by FixedSteps or ControlledSteps.
class StepTrials {
public:
  /// The settings give a step or a tolerance. See Integrator for the rest.
  StepTrials(const CompiledDae& dae, std::span<const double> parameters, const Settings& given, State start,
             ActiveSet active, const StepTrials* before);

  const State& state() const { return state_; }
  bool finished() const { return state_.t >= settings.end; }

  Outcome attempt(double end);
  /// These describe the last attempt, until it is accepted.
  Stepper& stepper() { return *stepper_; }
  StepView attempted() const { return {state_, other_, stepper_->stages(), stepper_->stageIntegrals()}; }
  /// See RankWatch::accepts.
  bool keepsRank(double& end) { return rank_.accepts(*stepper_, state_, other_, end); }
  /// Whether another step will have to start from its end, and need the constraints' full rank there.
  bool endNeedsRank() const { return other_.t < settings.end && stepper_->projection() != Projection::None; }

  void accept();
  /// These describe the last accepted step, until the next attempt.
  const Stepper& taken() const { return *taken_; }
  Stepper& taken() { return *taken_; }
  StepView lastStep() const { return {other_, state_, taken_->stages(), taken_->stageIntegrals()}; }

  /// Renews what changes slowly, if that is due.
  void remeasureIfDue();
  /// At this state, and at the time of the last attempt's end. False if that has been done.
  bool remeasure();
  /// Before a step of h by collocation, measures the stiffness and moves Radau to its stable form if need be.
  /// True if the stepper changes.
  bool guardAgainstVibrations(double h);
  /// Follows the chooser.
  void changeMethod();

  /// The longest step that follows the modes which grow: as last seen, or after a look at the attempt's end.
  double longestStepForGrowth() const;
  double lookForGrowth();

  const Settings settings;
  const double longestStep;
  Workspace work;
  MethodChooser chooser;
  SingularityWatch singularities;
  std::optional<HiddenFeatures> features;  // if the equations have any
  Oversights oversights;
  std::int64_t steps = 0, rejected = 0;

private:
  RankWatch rank_;
  GrowthWatch growth_;
  std::unique_ptr<Stepper> stepper_, retired_;
  Stepper* taken_ = nullptr;
  State state_, other_;  // the other is on trial during a step, and the step's start after it
  double foreseenTo_ = -HUGE_VAL;
  double measuredStep_ = 0;        // the first since the measurement
  std::int64_t measuredAt_ = 0;    // in steps
  std::int64_t frequencyAt_ = -1;  // the measurement that the workspace's frequency goes with
};

}  // namespace vinculum
