#pragma once

#include <optional>

#include "core/ivp/control/error_estimator.h"
#include "core/ivp/control/singular_passage.h"
#include "core/ivp/control/step_control.h"
#include "core/ivp/control/step_trials.h"
#include "core/ivp/kinks/kink_landing.h"

namespace vinculum {

/// Steps as long as the tolerance allows, which end on kinks and straddle singular points.
class ControlledSteps {
public:
  /// Begins with the step that was next for `before`, if that is not null.
  ControlledSteps(StepTrials& trials, const ControlledSteps* before);

  /// Ends at `limit` at the latest. Throws StepFailure.
  void step(double limit);

  /// Whether the state may lie on a kink: at the start, or after a step that was cut to end on one.
  bool isOnKink() const { return kinks_ && (kinks_->lands() || trials_.steps == 0); }
  /// See ErrorEstimator::errors.
  std::span<const double> errors() const { return estimator_.errors(); }

private:
  bool landsOnKink() const { return kinks_ && kinks_->lands(); }
  bool isNearKink();
  /// Where a step of about h ends, so that the run's last is not tiny.
  double endOfStep(double& h) const;
  /// If the attempt passes over a feature or a growing mode, which no error estimate shows: a better end.
  std::optional<double> findOversight(double least);
  void planNextStep(const StepControl::Report& report, double wanted);
  void watchForCrawl(double h);
  [[noreturn]] void fail(Outcome outcome, double h);

  StepTrials& trials_;
  ErrorEstimator estimator_;
  std::optional<KinkLanding> kinks_;
  SingularPassage passage_;
  StepControl control_;

  int cutsForFeatures_ = 0;  // in this step
  int crawl_ = 0, crawlKinks_ = 0;
  double crawlStart_;
};

}  // namespace vinculum
