#pragma once

#include "core/ivp/control/integrator.h"
#include "core/ivp/phases/phase_forces.h"

namespace vinculum {

/// The functions that stay positive while a phase lasts.
class Guards {
public:
  /// The integrator is at the phase's start.
  Guards(SiteGauge& gauge, const Phase& phase, PhaseForces& forces, Integrator& integrator);

  int count() const { return static_cast<int>(guards_.size()); }
  const Trigger& trigger(int guard) const { return guards_[guard].trigger; }
  /// Below minus this, a value is negative beyond doubt.
  double band(int guard) const;
  /// The value at which the phase is best ended: 0, or for a force just beyond, so that the next is clear.
  double level(int guard) const;
  /// Whether it has been clearly positive in this phase.
  bool wasClear(int guard) const { return guards_[guard].wasClear; }

  /// Puts the point at parts of the last step, shifted by `defect` if that is not null.
  void moveTo(const Lanes& parts, int lanes, const State* defect = nullptr);
  void moveTo(const State& state);
  PointSolver& point() { return point_; }
  /// The first lane of the point, with its integral.
  State state();

  const std::vector<Lanes>& evaluateAll();
  Lanes evaluate(int guard);
  /// After evaluateAll(); null if no guard is of a gap.
  const Lanes* featureArguments() { return hasGaps_ ? gauge_.featureArguments() : nullptr; }

private:
  struct Guard {
    Trigger trigger;
    double offset = 0;  // a gap that is negative within the tolerance at the start
    bool isIntricate = false;
    bool wasClear = false;
  };

  void prepare(bool gaps, bool slips, bool forces);
  double valueOf(const Guard& guard, int lane) const;

  SiteGauge& gauge_;
  const Phase& phase_;
  PhaseForces& forces_;
  Integrator& integrator_;
  PointSolver point_;
  Lanes integral_{};
  std::vector<Guard> guards_;
  std::vector<Lanes> values_;
  bool hasGaps_ = false, hasSlips_ = false, hasForces_ = false;
};

}  // namespace vinculum
