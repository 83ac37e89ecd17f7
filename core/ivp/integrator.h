#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>

#include "core/ivp/error_estimator.h"
#include "core/ivp/kink_finder.h"
#include "core/ivp/method_chooser.h"
#include "core/ivp/step_control.h"

namespace vinculum {

/// Why no further step can be taken, for the caller to put into its user's terms.
struct StepFailure : std::exception {
  enum class Cause {
    NoConvergence,  // at a fixed step
    NotFinite,      // an expression has no value
    BlowUp,
    Singular,   // the constraints lose rank, and the solution cannot pass
    NotUnique,  // it starts at rest where they do
    Conflict,   // redundant constraints disagree
    Chatter,    // kinks follow one another without end
    Stalled,    // the steps shrink for none of those reasons
  };

  StepFailure(Cause why, double when, double size, int which = -1)
      : cause(why), time(when), step(size), index(which) {}
  const char* what() const noexcept override { return "the integration failed"; }

  Cause cause;
  double time, step;
  int index;  // the constraint of a Conflict, or the component of z that blows up
};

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
  bool isOnKink() const { return kinks_ && (landsOnKink_ || steps_ == 0); }
  /// Moves a copy of the state just past that kink, and returns the switches that change there.
  std::vector<int> crossKink(State& ahead);

  Workspace& workspace() { return work_; }
  const MethodChooser& chooser() const { return chooser_; }
  std::int64_t steps() const { return steps_; }
  std::int64_t rejected() const { return rejected_; }

  /// The point `index` of a grid that ends at `end`, where it is rounded to if it comes very close.
  static double gridPoint(double start, double spacing, double index, double end);

private:
  enum class Verdict { Accept, Retry };

  void fixedStep();
  void controlledStep();
  Outcome attempt(double end);
  /// These judge a converged attempt, and may set the end of the next.
  Verdict judgeRedundancy(double& end);
  Verdict judgeKinks(double& end, int attempts);
  bool endsNearSingularity(double nearness) const;
  bool hasStageOnSingularity() const;
  void accept();
  void planNextStep(const StepControl::Report& report, double wanted);
  void watchForCrawl(double h);
  /// Unless it has been done at this state.
  bool survey();
  /// Before a step of h by collocation, measures the stiffness and moves Radau to its stable form if need be.
  void guardAgainstVibrations(double h);
  void changeMethod();
  double largestStep() const;
  [[noreturn]] void fail(Outcome outcome, double h);

  Settings settings_;
  Workspace work_;
  MethodChooser chooser_;
  std::optional<ErrorEstimator> estimator_;
  std::optional<KinkFinder> kinks_;
  StepControl control_;
  std::unique_ptr<Stepper> stepper_, retired_;
  Stepper* taken_ = nullptr;
  State state_, other_;  // the other is on trial during a step, and the step's start after it

  struct Aside;
  std::shared_ptr<Aside> aside_;

  std::int64_t steps_ = 0, rejected_ = 0, surveyedAt_ = 0;
  double startTime_ = 0;
  double startLiveliness_ = 0, typicalLiveliness_ = 0;  // see Scales::liveliest; the second is its mean

  std::int64_t frequencyAt_ = -1;  // the survey that the workspace's frequency was measured with

  double gridIndex_ = 0;
  double detourEnd_ = 0;  // of a fixed step that leaves the grid to pass a singular point

  // The constraints' least independence at the attempt's end, at its start, and at its best in the run.
  double independence_ = 1, startIndependence_ = 1, usualIndependence_ = 0;
  double usualLeftOver_ = 0, lastStep_ = 0;

  double kinkSlack_ = 0;  // how near in time counts as on a kink
  bool landsOnKink_ = false;
  std::optional<double> kinkAhead_;

  int crawl_ = 0, crawlKinks_ = 0;
  double crawlStart_ = 0;
};

}  // namespace vinculum
