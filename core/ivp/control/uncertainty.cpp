#include "core/ivp/control/uncertainty.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/ivp/control/step_trials.h"

namespace vinculum {
namespace {

// Noise is known from one sample; the error is estimated more closely.
constexpr double marginOnNoise = 16;
constexpr double marginOnError = 10;
// Where nothing damps it, the noise of the steps so far adds up as a random walk, here with a margin.
constexpr double marginOnWalk = 10;
// An iteration may take this part of the scales for noise, whatever its tolerance.
constexpr double leastLeftOver = 1e-14;

}  // namespace

Uncertainty uncertaintyOfLastStep(StepTrials& trials, std::span<const double> errors) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  Workspace& work = trials.work;
  const StepView step = trials.lastStep();
  const double h = step.to.t - step.from.t;
  const int n = work.dae.size();
  const int firstV = work.dae.measuredCount() - n;
  const std::span<const double> noise = trials.taken().noise();
  // A force that is wrong by rounding acts until a spring has taken it up.
  const double acting = 1 / std::max(1 / trials.longestStep, work.highestFrequency(step.to, h));
  // Gauss points do not damp what is stiff, so the errors of earlier steps stay, as large as they were
  // allowed.
  const double kept = trials.chooser.method() == Method::Gauss ? trials.settings.tolerance.value_or(0) : 0;
  const bool outrunsVibration = h > acting * static_cast<double>(trials.taken().nodes().size());
  // Such errors are told from the motion only in a component that the step follows, and changes by more.
  const auto keptIn = [&](int component) {
    const double change =
        std::abs(step.to.x[component] - step.from.x[component]) * work.scales.inverses()[component];
    return outrunsVibration || change < marginOnError * kept ? kept : 0;
  };
  // The error of a velocity changes sign from node to node, so it moves a position only for so long.
  const double lobe = h / static_cast<double>(trials.taken().nodes().size() - 1);
  const double walk = marginOnWalk * std::sqrt(static_cast<double>(trials.steps + 1));

  Uncertainty result;
  for (int i = 0; i < n; ++i) {
    const double weight = work.scales.rootWeight(i);
    const double push = acting * work.rounding.force(i) / (firstV == 0 ? weight * weight : 1);
    const auto noiseOf = [&](int component) {
      const double pushed = push * weight / work.scales.rootWeight(component);
      return marginOnNoise * (noise[component] + (std::isfinite(pushed) ? pushed : 0) +
                              epsilon / work.scales.inverses()[component]);
    };
    const auto leftOverOf = [&](int component) {
      const double leftOver = std::max({leastLeftOver, work.options.tolerance, keptIn(component)});
      return marginOnError * leftOver / work.scales.inverses()[component];
    };
    const auto errorOf = [&](int component) {
      return errors.empty() ? 0 : marginOnError * errors[component];
    };
    result.noise.z.push_back(noiseOf(i));
    result.noise.y.push_back(std::max(h, acting) * noiseOf(firstV + i) +
                             marginOnNoise * epsilon * std::abs(step.to.y[i]));
    result.all.z.push_back(walk * result.noise.z[i] + leftOverOf(i) + errorOf(i));
    result.all.y.push_back(walk * result.noise.y[i] + std::max(h, acting) * leftOverOf(firstV + i) +
                           lobe * errorOf(firstV + i));
  }
  return result;
}

}  // namespace vinculum
