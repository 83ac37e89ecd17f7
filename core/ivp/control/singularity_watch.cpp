#include "core/ivp/control/singularity_watch.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// Poses that are far from singular keep more of their independence than this, from step to step and over a
// run.
constexpr double keptInAStep = 0.5;
constexpr double keptInARun = 0.1;
// The distance to a singular point falls ever faster, so a straight line is followed for this many steps.
constexpr double stepsOfWarning = 2;
// Noise counts as far more than usual above both of these. A much shorter step has more for that reason.
constexpr double leastTellingNoise = 1e-9;
constexpr double tellingNoiseGain = 1e3;
constexpr double comparableStep = 0.1;

}  // namespace

void SingularityWatch::accept() {
  beforeLast_ = last_;
  last_ = attempt_;
  usualIndependence_ = std::max(usualIndependence_, attempt_.independence);
}

bool SingularityWatch::endsNear(double nearness) const {
  return attempt_.independence < nearness * usualIndependence_ && attempt_.independence < last_.independence;
}

bool SingularityWatch::isApproaching() const {
  return endsNear(keptInARun) && attempt_.independence < keptInAStep * last_.independence;
}

bool SingularityWatch::isNearOne() const {
  return attempt_.independence < keptInARun * usualIndependence_;
}

bool SingularityWatch::mayPassOne() const {
  if (attempt_.independence < keptInAStep * last_.independence) return true;
  if (last_.step == 0) return false;
  const double distance = std::sqrt(last_.independence);
  const double speed = (std::sqrt(beforeLast_.independence) - distance) / last_.step;
  return distance < stepsOfWarning * attempt_.step * speed;
}

bool SingularityWatch::hasStageOnOne() const {
  return attempt_.leftOver > std::max(leastTellingNoise, tellingNoiseGain * last_.leftOver) &&
         attempt_.independence < keptInAStep * usualIndependence_ &&
         attempt_.step > comparableStep * last_.step;
}

}  // namespace vinculum
