#include "mechanics/analysis/modes.h"

#include <cmath>
#include <numbers>

#include "mechanics/analysis/spectrum.h"
#include "mechanics/analysis/steady_motion.h"
#include "mechanics/start/start.h"
#include "mechanics/system/compiled_mechanism.h"
#include "mechanics/system/messages.h"

namespace vinculum {

double Mode::frequency() const {
  return std::abs(eigenvalue.imag()) / (2 * std::numbers::pi);
}

double Mode::dampingRatio() const {
  return eigenvalue.real() == 0 ? 0 : -eigenvalue.real() / std::abs(eigenvalue);
}

Modes findModes(const System& system, std::span<const double> parameters, const ModeOptions& options) {
  if (parameters.empty()) parameters = system.parameters();
  refuseSwitching(system, "modes");
  if (system.compiled().nonsmooth->forcesUseMultipliers()) {
    throw Error(Failure::Input,
                "'modes' needs forces that do not depend on reactions or on lambda(); write the reaction's "
                "value in their place");
  }
  Start start = findStart(system, parameters, options.time);
  Modes result{.base = std::move(start.frame), .warnings = std::move(start.warnings)};
  Lineariser linearise(system, parameters, result.base);

  const double span = options.end - options.time;
  const Steady steady = options.equilibrium
                            ? findRest(linearise, system, result.base, span)
                            : findSteadyMotion(linearise, system, parameters, result.base, span);
  if (options.equilibrium)
    result.base = findStartNear(system, parameters, linearise.frameOf(steady.motion)).frame;
  result.warnings.insert(result.warnings.end(), steady.warnings.begin(), steady.warnings.end());
  if (steady.equations.onKink) {
    result.warnings.emplace_back(
        "This state lies on a kink (an abs, sign, min, max, if or length), where small motions need not be "
        "linear. The modes leave out any jump there, and may hold on one side of it only.");
  }
  Spectrum spectrum = spectrumOf(steady, linearise.weights(), std::isfinite(span) ? span : ModeOptions().end);
  result.modes = std::move(spectrum.modes);
  if (spectrum.warning) result.warnings.push_back(*spectrum.warning);
  return result;
}

}  // namespace vinculum
