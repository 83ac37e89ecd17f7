#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>

#include "core/ivp/control/controlled_steps.h"
#include "core/ivp/control/fixed_steps.h"
#include "core/ivp/control/side_step.h"
#include "core/ivp/control/step_failure.h"
#include "core/ivp/control/uncertainty.h"

namespace vinculum {

/// Takes the steps of one smooth stretch of a run: fixed or controlled, by the method chosen.
class Integrator {
public:
  static constexpr double defaultTolerance = 1e-9;

  /// The start needs t, y and z, on the constraints. Fixed steps lie on the grid of settings.start. After a
  /// stretch `before`, of a system with the same y and z, it keeps the step size, the scales and the method.
  Integrator(const CompiledDae& dae, std::span<const double> parameters, const Settings& settings,
             State start, ActiveSet active = {}, const Integrator* before = nullptr);

  bool finished() const { return trials_.finished(); }
  /// Ends at `limit` at the latest. Throws StepFailure, and then leaves state() as it was.
  void step(double limit = HUGE_VAL);

  const State& state() const { return trials_.state(); }
  /// The last step; valid until the next.
  StepView lastStep() const { return trials_.lastStep(); }
  const Stepper& stepper() const { return trials_.taken(); }
  /// Whether the last step's polynomial is the motion to rounding, as in free flight.
  bool isExact() const;
  /// The state within the last step to the method's full order, by a step aside; null if that fails.
  const State* stepAside(double t);

  /// How well the states within the last step are known. Costs about a step.
  Uncertainty uncertainty();

  /// See ControlledSteps; a fixed step lands on no kink.
  bool isOnKink() const { return controlled_ && controlled_->isOnKink(); }

  Workspace& workspace() { return trials_.work; }
  const MethodChooser& chooser() const { return trials_.chooser; }
  /// Since the run began.
  const Oversights& oversights() const { return trials_.oversights; }
  std::int64_t steps() const { return trials_.steps; }
  std::int64_t rejected() const { return trials_.rejected; }

private:
  StepTrials trials_;
  std::optional<FixedSteps> fixed_;
  std::optional<ControlledSteps> controlled_;
  std::unique_ptr<SideStep> aside_;
};

}  // namespace vinculum
