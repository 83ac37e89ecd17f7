#include "core/ivp/phases/slip_watch.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace vinculum {
namespace {

// A step changes a turning slip by at most this part of itself, so that its direction stays smooth.
constexpr double slipChangeInAStep = 0.6;
// A slip that would end within this part of the time cannot be followed further by steps.
constexpr double unresolvedTime = 1e3 * std::numeric_limits<double>::epsilon();
// In tolerances: a slip has begun once it is this large.
constexpr double clearSlip = 3;

}  // namespace

SlipWatch::SlipWatch(SiteGauge& gauge, const Phase& phase, const Transition& transition,
                     const PhaseForces& forces, Guards& guards, const State& start)
    : gauge_(gauge), forces_(forces), guards_(guards), time_(start.t) {
  for (const int site : phase.closed) {
    const auto [acceleration, pull] = transition.slipAccelerations(site);
    if (phase.modes[site].slips())
      slips_.push_back({site, phase.modes[site].regime == Regime::Turning, acceleration, pull});
  }
  follow(start);
}

double SlipWatch::limit(bool isExplicit) const {
  double h = HUGE_VAL;
  for (const Slip& slip : slips_) {
    const double rate = isExplicit ? std::max(slip.acceleration, slip.pull) : slip.acceleration;
    if (slip.turns) h = std::min(h, slipChangeInAStep * contact::lengthOf(slip.value.data(), 3) / rate);
  }
  return time_ + std::max(h, unresolvedTime * std::abs(time_) / 4);
}

std::vector<Trigger> SlipWatch::follow(const State& state) {
  std::vector<Trigger> ended;
  if (slips_.empty()) return ended;
  guards_.moveTo(state);
  guards_.point().evaluate();
  for (Slip& slip : slips_) {
    contact::Direction change = std::exchange(slip.value, forces_.slip(guards_.point(), slip.site, 0));
    const double before = contact::lengthOf(change.data(), 3),
                 speed = contact::lengthOf(slip.value.data(), 3);
    addMultiple(change.data(), slip.value.data(), -1, 3);
    if (state.t > time_) slip.acceleration = contact::lengthOf(change.data(), 3) / (state.t - time_);
    gauge_.includeSpeed(slip.site, speed);
    const double tolerance = gauge_.speedTolerance(slip.site);
    const bool isNone = speed <= tolerance + slip.acceleration * unresolvedTime * std::abs(state.t);
    if (isNone && speed < before && (slip.wasClear || slip.turns))
      ended.push_back({slip.site, Trigger::Kind::Slip});
    slip.wasClear = slip.wasClear || speed > clearSlip * tolerance;
  }
  time_ = state.t;
  return ended;
}

}  // namespace vinculum
