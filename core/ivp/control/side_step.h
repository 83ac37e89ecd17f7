#pragma once

#include <memory>

#include "core/ivp/control/method_chooser.h"

namespace vinculum {

/// Repeats a part of a step with a workspace of its own, so that the run's steps stay as they are.
class SideStep {
public:
  explicit SideStep(const Workspace& main);

  /// The state at a time within the step; null if the method fails there.
  const State* take(const MethodChooser& chooser, const StepView& step, double t);

private:
  const Workspace& main_;
  Workspace work_;
  std::unique_ptr<Stepper> stepper_;
  Method method_ = Method::Auto;
  State from_, to_;
};

}  // namespace vinculum
