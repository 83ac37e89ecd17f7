#pragma once

#include "core/ivp/control/step_failure.h"
#include "core/ivp/control/step_trials.h"

namespace vinculum {

/// Why no step can be taken, when the last attempt, of h, had this outcome. `otherwise` is the cause if the
/// state shows none.
StepFailure diagnose(const StepTrials& trials, Outcome outcome, double h, StepFailure::Cause otherwise);

}  // namespace vinculum
