#include "core/ivp/kinks/kink_landing.h"

#include <algorithm>

namespace vinculum {

KinkLanding::KinkLanding(Workspace& workspace, double tolerance, double runEnd)
    : finder_(workspace), tolerance_(tolerance), runEnd_(runEnd) {}

double KinkLanding::aim(double begin, double end, double h, double least) {
  slack_ = std::max({lands_ ? slack_ : 0, std::max(1e-3 * tolerance_, 1e-13) * h, least});
  attempts_ = 0;
  lands_ = ahead_ && *ahead_ < end;
  if (lands_) end = begin + 0.995 * (*ahead_ - begin);
  ahead_.reset();
  return end;
}

bool KinkLanding::accepts(const StageBasis& basis, const StepView& attempt, double& end) {
  const int earlierAttempts = attempts_++;
  const double t = attempt.from.t;
  const double h = end - t;
  const double begin = 2 * slack_ / h;
  if (begin > 0.25) return true;
  // Once a kink is known, look a little past the end too, to land on it without a tiny step.
  const std::optional<double> kink =
      finder_.find(basis, attempt, begin, lands_ && earlierAttempts < 8 ? 1.01 : 1);
  lands_ = kink.has_value();
  if (!kink) return true;
  const double time = t + *kink * h;
  if (time >= end && (time - end <= slack_ || time >= runEnd_)) return true;
  if (earlierAttempts > 4) slack_ *= 4;
  end = std::max(time - slack_ / 2, t + (time - t) / 2);
  return false;
}

void KinkLanding::lookAhead(const StageBasis& basis, const StepView& step) {
  const double h = step.to.t - step.from.t;
  const std::optional<double> kink = finder_.find(basis, step, 1, 2);
  if (kink && (*kink - 1) * h > 4 * slack_) ahead_ = step.from.t + *kink * h;
}

}  // namespace vinculum
