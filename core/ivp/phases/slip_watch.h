#pragma once

#include "core/ivp/phases/guards.h"
#include "core/ivp/phases/transition.h"

namespace vinculum {

/// Follows slips that may come to an end without changing sign: one that turns, whose direction grows stiff
/// as it ends, and one that a power-law damper stops. Steps close in on the end, and never pass it.
class SlipWatch {
public:
  SlipWatch(SiteGauge& gauge, const Phase& phase, const Transition& transition, const PhaseForces& forces,
            Guards& guards, const State& start);

  /// The time by which the next step must end.
  double limit(bool isExplicit) const;
  /// Takes the end of a step, and returns the slips that have ended there.
  std::vector<Trigger> follow(const State& state);

private:
  struct Slip {
    int site;
    bool turns;
    double acceleration, pull;  // how fast it changes, and how fast friction alone could change it
    contact::Direction value{};
    bool wasClear = false;
  };

  SiteGauge& gauge_;
  const PhaseForces& forces_;
  Guards& guards_;
  std::vector<Slip> slips_;
  double time_;
};

}  // namespace vinculum
