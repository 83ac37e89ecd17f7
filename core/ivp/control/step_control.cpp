#include "core/ivp/control/step_control.h"

#include <algorithm>

namespace vinculum {
namespace {

constexpr double safety = 0.85;
// Work per unit of time is least when each iteration cuts the error by about this factor.
constexpr double bestContraction = 0.2;

double allowedStep(double h, double error, int order) {
  return h * std::pow(error + 1e-30, -1.0 / order);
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
  ceiling_ = 0.7 * h;
  return h / 2;
}

double StepControl::afterRejection(double h, double error, int order) {
  return std::isnan(error) ? h / 2 : std::clamp(safety * allowedStep(h, error, order), 0.05 * h, 0.8 * h);
}

bool StepControl::afterAcceptance(const Report& report) {
  const double h = report.h;
  const double allowed = allowedStep(h, report.error, report.order);
  // Where the allowed step is falling, expect it to go on falling (Gustafsson's predictive control); a rise
  // may be only a term passing through zero, so follow it halfway.
  const double ratio = lastAllowed_ > 0 ? allowed / lastAllowed_ : 1;
  const double trend = ratio < 1 ? std::max(ratio, 0.5) : 1 / std::sqrt(ratio);
  lastAllowed_ = report.error < 1e-3 ? 0 : allowed;
  hasAccepted_ = true;
  ceiling_ *= 1.03;

  const double byError = std::min(safety * allowed * trend, report.wasShortened ? h : 4 * h);
  const double byIteration = h * std::max(0.7, std::sqrt(bestContraction / (report.contraction + 1e-30)));
  proposal_ = std::min(byError, byIteration);
  return std::min(byIteration, ceiling_) < std::min(0.8 * allowed, 1.5 * h);
}

}  // namespace vinculum
