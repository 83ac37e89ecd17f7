#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "core/ivp/control/error_estimator.h"
#include "core/ivp/control/method_chooser.h"
#include "core/ivp/control/rank_watch.h"
#include "core/ivp/control/side_step.h"
#include "core/ivp/control/singularity_watch.h"
#include "core/ivp/control/step_control.h"
#include "core/ivp/control/step_failure.h"
#include "core/ivp/kinks/kink_landing.h"

namespace vinculum {

/// Takes the steps of one run: fixed or controlled, past kinks and singular points, by the method chosen.
class Integrator {
public:
  static constexpr double defaultTolerance = 1e-9;

  /// The start needs t, y and z, on the constraints. Fixed steps lie on the grid of settings.start.
  Integrator(const CompiledDae& dae, std::span<const double> parameters, const Settings& settings,
             State start);

  bool finished() const { return state_.t >= settings_.end; }
  /// Throws StepFailure, and then leaves state() as it was.
  void step();

  const State& state() const { return state_; }
  /// The last step; valid until the next.
  StepView lastStep() const { return {other_, state_, taken_->stages(), taken_->stageIntegrals()}; }
  const Stepper& stepper() const { return *taken_; }
  /// The state within the last step to the method's full order, by a step aside; null if that fails.
  const State* stepAside(double t);

  /// Whether the state may lie on a kink: at the start, or after a step that was cut to end on one.
  bool isOnKink() const { return kinks_ && (kinks_->lands() || steps_ == 0); }
  /// Moves a copy of the state just past that kink, and returns the switches that change there.
  std::vector<int> crossKink(State& ahead);

  Workspace& workspace() { return work_; }
  const MethodChooser& chooser() const { return chooser_; }
  std::int64_t steps() const { return steps_; }
  std::int64_t rejected() const { return rejected_; }

private:
  void fixedStep();
  void controlledStep();
  Outcome attempt(double end);
  bool landsOnKink() const { return kinks_ && kinks_->lands(); }
  bool isNearKink();
  bool endsNearSingularity(double nearness) const;
  void accept();
  void planNextStep(const StepControl::Report& report, double wanted);
  void watchForCrawl(double h);
  /// Unless it has been done at this state.
  bool survey();
  /// Before a step of h by collocation, measures the stiffness and moves Radau to its stable form if need be.
  void guardAgainstVibrations(double h);
  void changeMethod();
  [[noreturn]] void fail(Outcome outcome, double h);

  const Settings settings_;
  const double longestStep_;
  Workspace work_;
  MethodChooser chooser_;
  std::optional<ErrorEstimator> estimator_;
  std::optional<KinkLanding> kinks_;
  RankWatch rank_;
  SingularityWatch singularities_;
  StepControl control_;
  std::unique_ptr<Stepper> stepper_, retired_;
  Stepper* taken_ = nullptr;
  State state_, other_;  // the other is on trial during a step, and the step's start after it

  std::unique_ptr<SideStep> aside_;

  std::int64_t steps_ = 0, rejected_ = 0, surveyedAt_ = 0;
  double startTime_ = 0;
  double typicalLiveliness_ = 0;  // the mean of Scales::liveliest

  std::int64_t frequencyAt_ = -1;  // the survey that the workspace's frequency was measured with

  double gridIndex_ = 0;
  double detourEnd_ = 0;  // of a fixed step that leaves the grid to pass a singular point

  int crawl_ = 0, crawlKinks_ = 0;
  double crawlStart_ = 0;
};

}  // namespace vinculum
