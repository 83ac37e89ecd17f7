#include "core/ivp/control/diagnosis.h"

#include <cmath>

namespace vinculum {
namespace {

// The constraints' least independence, as a part of its best: about a milliradian from a singular pose.
constexpr double singularToBlame = 1e-6;
// No bounded motion is this much faster than it has been on average.
constexpr double blowUpGain = 100;

}  // namespace

StepFailure diagnose(const StepTrials& trials, Outcome outcome, double h, StepFailure::Cause otherwise) {
  using Cause = StepFailure::Cause;
  const State& state = trials.state();
  if (trials.singularities.beginsNear(singularToBlame)) return {Cause::Singular, state.t, h};
  const auto weightedSpeed = [&](int i) { return std::abs(state.x[i]) * trials.work.scales.rootWeight(i); };
  int fastest = 0;
  for (int i = 0; i < trials.work.dae.size(); ++i) {
    if (weightedSpeed(i) > weightedSpeed(fastest)) fastest = i;
  }
  if (trials.steps > 0 && weightedSpeed(fastest) > blowUpGain * trials.work.scales.typicalWeightedSpeed())
    return {Cause::BlowUp, state.t, h, fastest};
  return {outcome == Outcome::NotFinite ? Cause::NotFinite : otherwise, state.t, h};
}

}  // namespace vinculum
