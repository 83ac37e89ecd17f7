#pragma once

#include "core/ivp/phases/guards.h"

namespace vinculum {

/// The energy that contacts and counted frictions have taken so far.
class FrictionLoss {
public:
  void add(double loss) { total_ += loss; }
  /// Adds that of the last step up to a time, by Gauss's rule on its polynomial.
  void addStep(const SiteGauge& gauge, const Phase& phase, PhaseForces& forces, Guards& guards,
               const StepView& step, double until);
  /// At a time in that part of the last step, or at its end.
  double at(double time) const;
  /// Forgets the last step, and what it added after a time.
  void endAt(double time);

private:
  double total_ = 0;
  double begin_ = 0, end_ = 0;
  Lanes powers_{};
};

}  // namespace vinculum
