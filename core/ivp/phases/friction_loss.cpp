#include "core/ivp/phases/friction_loss.h"

#include <algorithm>
#include <numeric>

namespace vinculum {

void FrictionLoss::addStep(const SiteGauge& gauge, const Phase& phase, PhaseForces& forces, Guards& guards,
                           const StepView& step, double until) {
  const auto loses = [&](int site) {
    return phase.modes[site].slips() &&
           (gauge.site(site).kind == Site::Kind::Point || gauge.countedBound(site) > 0);
  };
  begin_ = end_ = until;
  if (std::ranges::none_of(phase.closed, loses)) return;
  begin_ = step.from.t;
  const StageBasis& rule = StageBasis::gauss(laneCount);
  Lanes parts = rule.nodes;
  for (double& part : parts.lane) part *= (until - begin_) / (step.to.t - begin_);
  guards.moveTo(parts, laneCount);
  PointSolver& point = guards.point();
  point.evaluate();
  point.accelerate();
  for (int lane = 0; lane < laneCount; ++lane) {
    forces.readMultipliers(point, lane);
    powers_[lane] = 0;
    for (const int site : phase.closed) {
      if (!loses(site)) continue;
      const contact::Direction slip = forces.slip(point, site, lane);
      const double power =
          std::inner_product(slip.begin(), slip.end(), forces.force(site).tangential.begin(), 0.0);
      powers_[lane] += gauge.site(site).kind == Site::Kind::Point ? -power : gauge.countedBound(site) * power;
    }
    total_ += (end_ - begin_) * rule.weights[lane] * powers_[lane];
  }
}

double FrictionLoss::at(double time) const {
  if (time >= end_ || begin_ == end_) return total_;
  const StageBasis& rule = StageBasis::gauss(laneCount);
  double later = 0;
  for (int sample = 0; sample < laneCount; ++sample) {
    const double part = (std::lerp(time, end_, rule.nodes[sample]) - begin_) / (end_ - begin_);
    for (int j = 0; j < laneCount; ++j) {
      double lagrange = 1;
      for (int k = 0; k < laneCount; ++k)
        lagrange *= k == j ? 1 : (part - rule.nodes[k]) / (rule.nodes[j] - rule.nodes[k]);
      later += rule.weights[sample] * lagrange * powers_[j];
    }
  }
  return total_ - (end_ - time) * later;
}

void FrictionLoss::endAt(double time) {
  total_ = at(time);
  begin_ = end_ = time;
}

}  // namespace vinculum
