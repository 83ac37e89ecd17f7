#include "mechanics/simulation/run_warnings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mechanics/system/messages.h"

namespace vinculum {
namespace {

// An energy error is large at this part of the kinetic energy, or at a multiple of the tolerance's root,
// which leaves a long run room to drift.
constexpr double greatestEnergyShare = 0.2;
constexpr double leastEnergyShare = 1e-3;
constexpr double energyShareOfRoot = 10;
// It is large at these multiples of the mean kinetic energy too: that of a close pass excuses nothing after
// it. A fixed step may err that much in a motion that soon dies away.
constexpr double shareOfTypicalEnergy = 0.1;
constexpr double shareOfTypicalEnergyAtFixedStep = 20;
// What sums of many steps may leave of the energy itself, and the energy of rounding errors at rest.
constexpr double roundingOfEnergy = 1e-10;
constexpr double energyOfNoise = 1e-20;

// A step far too long can still converge, to something that is not the motion.
bool isLarge(double energyError, const Scales& scales, const Settings& settings, const Frame& start) {
  const double peak = std::pow(scales.largestWeightedSpeed(), 2) / 2;
  const double ofTypical =
      (settings.step ? shareOfTypicalEnergyAtFixedStep : shareOfTypicalEnergy) * scales.typicalEnergy();
  const double share = settings.step
                           ? greatestEnergyShare
                           : std::clamp(energyShareOfRoot * std::sqrt(settings.tolerance.value_or(0)),
                                        leastEnergyShare, greatestEnergyShare);
  return peak > energyOfNoise && energyError > std::abs(start.energyError) +
                                                   std::min(share * peak, ofTypical) +
                                                   roundingOfEnergy * std::abs(start.energy);
}

}  // namespace

std::vector<std::string> RunWarnings::of(const System& system, const Settings& settings, const Frame& start,
                                         Integrator& integrator, double maxEnergyError) {
  std::vector<std::string> warnings;
  if (isLarge(maxEnergyError, integrator.workspace().scales, settings, start)) {
    if (energyAdvice_.empty()) energyAdvice_ = adviceOnEnergyError(system, settings);
    warnings.push_back(fmt::format("the energy error reached {:.2g}, which is large for this motion; {}",
                                   maxEnergyError, energyAdvice_));
  }
  const Oversights& oversights = integrator.oversights();
  if (oversights.feature) {
    warnings.push_back(fmt::format(
        "near t = {:.6g} a force or a constraint changes within less than a step, as a pulse, a hump or a "
        "fast wave does, "
        "and the step passed over it; try a smaller --step, or --tolerance 1e-9 to let the step adapt",
        *oversights.feature));
  }
  if (oversights.growth) {
    warnings.push_back(fmt::format(
        "by t = {:.6g} the motion had lost its stability, and steps too long for that may have hidden or "
        "delayed it; try {}",
        *oversights.growth,
        settings.step ? "a smaller --step, or --tolerance 1e-9 to let the step adapt" : "--method spark"));
  }
  if (oversights.regrowth) {
    warnings.push_back(fmt::format(
        "until t = {:.6g} a motion was too small for the steps to resolve, having died away or beside a far "
        "larger one, and then an instability made it grow, with its error, so what follows may be wrong; "
        "compare with --method rk4 and a small --step, or start with a larger disturbance",
        *oversights.regrowth));
  }
  return warnings;
}

}  // namespace vinculum
