#include "core/ivp/control/step_control.h"

#include <algorithm>

namespace vinculum {
namespace {

// Keeps the roots and quotients of an error or a contraction of 0 finite.
constexpr double nearlyNothing = 1e-30;
// After a divergence, steps stay below this part of it, and the ceiling rises by this much a step.
constexpr double ceilingOfDivergence = 0.7;
constexpr double riseOfCeiling = 1.03;
// The estimate holds only near the step that gave it, so one change stays within these factors.
constexpr double deepestRejection = 0.05;
constexpr double mildestRejection = 0.8;
constexpr double steepestTrend = 0.5;
constexpr double greatestGrowth = 4;
constexpr double deepestCutForIteration = 0.7;
// An error below this is mostly noise, and shows no trend.
constexpr double leastTellingError = 1e-3;
// The iteration is the limit if it allows clearly less than the error does, and no quick growth.
constexpr double clearlyLess = 0.8;
constexpr double quickGrowth = 1.5;

constexpr double safety = 0.85;
// Work per unit of time is least when each iteration cuts the error by about this factor.
constexpr double bestContraction = 0.2;

double allowedStep(double h, double error, int order) {
  return h * std::pow(error + nearlyNothing, -1.0 / order);
}

}  // namespace

void StepControl::restart(double proposal) {
  proposal_ = proposal;
  ceiling_ = INFINITY;
  lastAllowed_ = 0;
}

double StepControl::afterDivergence(double h) {
  // Before the first step, a failure says only that the guess was poor.
  if (!hasAccepted_) return h / 4;
  ceiling_ = ceilingOfDivergence * h;
  return h / 2;
}

double StepControl::afterRejection(double h, double error, int order) {
  return std::isnan(error)
             ? h / 2
             : std::clamp(safety * allowedStep(h, error, order), deepestRejection * h, mildestRejection * h);
}

bool StepControl::afterAcceptance(const Report& report) {
  const double h = report.h;
  const double allowed = allowedStep(h, report.error, report.order);
  // Where the allowed step is falling, expect it to go on falling (Gustafsson's predictive control); a rise
  // may be only a term passing through zero, so follow it halfway.
  const double ratio = lastAllowed_ > 0 ? allowed / lastAllowed_ : 1;
  const double trend = ratio < 1 ? std::max(ratio, steepestTrend) : 1 / std::sqrt(ratio);
  lastAllowed_ = report.error < leastTellingError ? 0 : allowed;
  hasAccepted_ = true;
  ceiling_ *= riseOfCeiling;

  const double byError = std::min(safety * allowed * trend, report.wasShortened ? h : greatestGrowth * h);
  const double byIteration =
      h * std::max(deepestCutForIteration, std::sqrt(bestContraction / (report.contraction + nearlyNothing)));
  proposal_ = std::min(byError, byIteration);
  return std::min(byIteration, ceiling_) < std::min(clearlyLess * allowed, quickGrowth * h);
}

}  // namespace vinculum
