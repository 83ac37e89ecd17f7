#include "core/ivp/control/side_step.h"

namespace vinculum {

SideStep::SideStep(const Workspace& main)
    : main_(main), work_(main.dae, main.parameters, main.point.activeSet()) {
  work_.options.baumgarteDamping = main.options.baumgarteDamping;
}

const State* SideStep::take(const MethodChooser& chooser, const StepView& step, double t) {
  if (from_.y.empty() || from_.t != step.from.t) {
    from_ = step.from;
    work_.begin(from_);
    work_.scales.include(step.to);
    to_ = from_;
  }
  if (method_ != chooser.method() || work_.options.dampsVibrations != main_.options.dampsVibrations) {
    method_ = chooser.method();
    work_.options.dampsVibrations = main_.options.dampsVibrations;
    stepper_ = chooser.makeStepper(work_);
  }
  work_.frequency = main_.frequency;
  to_.t = t;
  return t > from_.t && stepper_->attempt(from_, to_) == Outcome::Converged ? &to_ : nullptr;
}

}  // namespace vinculum
