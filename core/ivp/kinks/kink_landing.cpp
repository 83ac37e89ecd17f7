#include "core/ivp/kinks/kink_landing.h"

#include <algorithm>

namespace vinculum {
namespace {

// Missing a kink by this part of the tolerance, times the step, costs nothing; less than the second is
// rounding.
constexpr double slackOfTolerance = 1e-3;
constexpr double leastSlack = 1e-13;
// A kink seen from the step before is placed roughly, so the step stops short, and finds it just past its
// end.
constexpr double shortOfKink = 0.995;
constexpr double pastEnd = 1.01;
// A step that is mostly slack is on its kink throughout.
constexpr double greatestSlackOfStep = 0.25;
// Landing converges fast, so after so many attempts it is in noise: the slack widens, and then it stops
// trying.
constexpr int attemptsBeforeWidening = 4;
constexpr double widening = 4;
constexpr int attemptsPastEnd = 8;
// A step ends within one slack of its kink, so one that is this many ahead is another.
constexpr double slacksToNextKink = 4;

}  // namespace

KinkLanding::KinkLanding(Workspace& workspace, double tolerance, double runEnd)
    : finder_(workspace), tolerance_(tolerance), runEnd_(runEnd) {}

double KinkLanding::aim(double begin, double end, double h, double least) {
  slack_ = std::max({lands_ ? slack_ : 0, std::max(slackOfTolerance * tolerance_, leastSlack) * h, least});
  attempts_ = 0;
  lands_ = ahead_ && *ahead_ < end;
  if (lands_) end = begin + shortOfKink * (*ahead_ - begin);
  ahead_.reset();
  return end;
}

bool KinkLanding::accepts(const StageBasis& basis, const StepView& attempt, double& end) {
  const int earlierAttempts = attempts_++;
  const double t = attempt.from.t;
  const double h = end - t;
  const double begin = 2 * slack_ / h;
  if (begin > greatestSlackOfStep) return true;
  // Once a kink is known, look a little past the end too, to land on it without a tiny step.
  const std::optional<double> kink =
      finder_.find(basis, attempt, begin, lands_ && earlierAttempts < attemptsPastEnd ? pastEnd : 1);
  lands_ = kink.has_value();
  if (!kink) return true;
  const double time = t + *kink * h;
  if (time >= end && (time - end <= slack_ || time >= runEnd_)) return true;
  if (earlierAttempts > attemptsBeforeWidening) slack_ *= widening;
  end = std::max(time - slack_ / 2, t + (time - t) / 2);
  return false;
}

void KinkLanding::lookAhead(const StageBasis& basis, const StepView& step) {
  const double h = step.to.t - step.from.t;
  const std::optional<double> kink = finder_.find(basis, step, 1, 2);
  if (kink && (*kink - 1) * h > slacksToNextKink * slack_) ahead_ = step.from.t + *kink * h;
}

}  // namespace vinculum
