#include "mechanics/analysis/equilibrium.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/symbolic/point_limits.h"
#include "mechanics/analysis/balance.h"
#include "mechanics/analysis/search_trail.h"

namespace vinculum {
namespace {

// A step is taken only if the force changes as predicted, to within this fraction of the force. So the search
// follows the force to the nearest rest, and does not leap over it.
constexpr double trust = 0.3;
constexpr int manyRefusals = 6;    // in a row: the step is then a thousandth of what it was
constexpr double nearZero = 1e-5;  // of the whole way: where rounding may stop the approach to a rest at 0

/// A length to take the first steps by.
double lengthOf(const Lineariser& linearise, const Matrix& q) {
  return norm(q) > 0 ? norm(q) : 1e-3 * std::ranges::min(linearise.weights());
}

class RestSearch {
public:
  using StepRule = Matrix (*)(const Balance&, double radius);

  /// Without `standsStill` the nonholonomic constraints only say which forces count.
  RestSearch(Lineariser& linearise, const TurningFrame* axes, bool standsStill)
      : linearise_(linearise), axes_(axes), standsStill_(standsStill) {}

  /// Moves onto the holonomic constraints by Gauss-Newton steps.
  std::optional<Balance> settle(Motion motion) {
    for (int iteration = 0; iteration < 12; ++iteration) {
      motion.v = axes_ != nullptr ? axes_->turning * motion.q + axes_->drift : Matrix(motion.q.rows(), 1);
      motion.a = axes_ != nullptr ? axes_->turning * motion.v : motion.v;
      Linearisation equations = linearise_.roughly(motion);
      if (std::isnan(norm(equations.force.value))) break;
      const Equations& gap = equations.position;
      if (norm(gap.value) <= (iteration < 6 ? 4e-16 : 1e-13) * (gap.size + norm(motion.q)))
        return balanceOf(std::move(motion), std::move(equations), axes_, standsStill_);
      // Off the constraints, a redundant one (as in Bricard's linkage) seems independent, by about the
      // distance.
      const double seeming = std::min(1e-2, 100 * norm(gap.value) / lengthOf(linearise_, motion.q));
      motion.q = motion.q - leastSquaresByBlock(gap.dq, gap.value, std::max(redundancyThreshold, seeming));
    }
    return {};
  }

  std::optional<Equilibrium> from(const Motion& start, StepRule stepFrom) {
    std::optional<Balance> at = settle(start);
    if (!at) return {};
    // Large systems get fewer of their costlier steps.
    const int mostSteps = std::max(100, 20000 / (start.q.rows() + 5));
    double radius = 1e-2 * lengthOf(linearise_, start.q), least = HUGE_VAL;
    SearchTrail trail(*at);
    for (int i = 0, idleSteps = 0, refusals = 0; i < mostSteps && radius > 0; ++i) {
      const double imbalance = at->imbalance(trail.travel());
      idleSteps = imbalance > nearlyBalanced || imbalance < least / 2 ? 0 : idleSteps + 1;
      if (idleSteps == 0) least = imbalance;
      // Steps that gain little may still be on their way along a stiff valley, unless rounding is all that is
      // left.
      const int mostIdleSteps = imbalance > 10 * balanced ? 30 : 4;
      const Matrix step = imbalance > balanced ? stepFrom(*at, radius) : Matrix();
      if (imbalance <= nearlyBalanced && (norm(step) == 0 || idleSteps > mostIdleSteps)) {
        if (!trail.leadsToARest()) break;
        return polished(std::move(*at), trail);
      }
      std::optional<Balance> next = follow(*at, step);
      radius = next ? 2 * norm(step) : norm(step) / 3;
      refusals = next ? 0 : refusals + 1;
      if (next) {
        trail.add(*at, *next, step);
        at = std::move(next);
      }
      // Near 0 a quotient such as sin(r)/r is lost in rounding, though at 0 it is not.
      if (refusals == manyRefusals || trail.termsHaveGrown()) {
        std::optional<Balance> zero = zeroed(*at, nearZero * trail.travel());
        if (zero && norm(zero->motion.q) <= norm(start.q) && zero->imbalance(trail.travel()) <= balanced)
          return polished(std::move(*zero), trail);
      }
      if (trail.isLost()) break;
    }
    return {};
  }

private:
  /// The force of x - log(x) is much the same far to either side of 0, so a long step would not notice.
  bool crossesAPole(Motion from, const Matrix& to) {
    bool crosses = false;
    for (int i = 0; i < to.rows(); ++i) {
      if (from.q(i, 0) * to(i, 0) >= 0 || std::abs(from.q(i, 0)) < nearZero * norm(from.q)) continue;
      from.q(i, 0) = 0;
      crosses = true;
    }
    return crosses && std::isnan(norm(linearise_.roughly(from).force.value));
  }

  /// Where the equations have the values that the step predicts, if that is near its end. A straight step
  /// leaves the curved valley of a stiff spring, and the corrections bring it back.
  std::optional<Balance> follow(const Balance& at, const Matrix& step) {
    const Matrix predicted = at.value + at.slope * step, residual = at.across * at.value;
    const Matrix aim = at.motion.q + step;
    const double leeway = trust * norm(step) + 1e-14 * norm(aim);
    if (crossesAPole(at.motion, aim)) return {};
    Motion moved{at.motion.time, aim};
    for (int corrections = 0; corrections < 4 && norm(moved.q - aim) <= leeway; ++corrections) {
      std::optional<Balance> next = settle(moved);
      if (!next || !(norm(next->motion.q - aim) <= leeway)) break;
      if (at.imbalance(0) <= nearlyBalanced && next->imbalance(0) == 0) return next;  // onto a cusp
      const Matrix error = next->value - predicted;
      std::vector<double> scales = magnitudes(at.across) * rowNorms(next->slope);
      for (int i = 0; i < residual.rows(); ++i)
        scales[i] = std::max(scales[i], at.stiffness[i]) + std::abs(residual(i, 0)) / norm(step);
      scales = stiffnessOrOne(scales);
      if (norm(withRowsDivided(at.across * error, scales)) <= trust * norm(withRowsDivided(residual, scales)))
        return next;
      // Only sideways: along the step it could find the predicted force beyond a rest, or beyond a pole.
      const Matrix correction = moveFor(*next, next->across * error);
      const Matrix sideways = correction - along(correction, step) / along(step, step) * step;
      if (!(norm(sideways) > norm(correction) / 2)) break;
      moved.q = next->motion.q - sideways;
    }
    return {};
  }

  /// With the coordinates that are no larger than that made exactly 0, if there are any.
  std::optional<Balance> zeroed(const Balance& at, double small) {
    Motion motion = at.motion;
    std::ranges::replace_if(
        motion.q.values(), [&](double entry) { return std::abs(entry) <= small; }, 0);
    return norm(motion.q - at.motion.q) > 0 ? settle(motion) : std::nullopt;
  }

  /// Gains the last digits, and makes exactly 0 what has all but reached it, where a kink may lie.
  Equilibrium polished(Balance at, const SearchTrail& trail) {
    const auto take = [&](std::optional<Balance> next) {
      if (next && next->imbalance(trail.travel()) <= at.imbalance(trail.travel())) at = std::move(*next);
    };
    const Matrix step = moveFor(at, -1 * (at.across * at.value));
    if (norm(step) <= longStep * norm(at.motion.q)) take(settle({at.motion.time, at.motion.q + step}));
    take(zeroed(at, (trail.isSoftening() ? nearZero : nearlyBalanced) * trail.travel()));
    return {at.motion, trail.isSoftening()};
  }

  Lineariser& linearise_;
  const TurningFrame* axes_;  // null for fixed ones
  bool standsStill_;
};

}  // namespace

const std::string& largestCoordinate(const Model& model, const Matrix& column) {
  const auto values = column.values();
  const auto largest = std::ranges::max_element(values, {}, [](double x) { return std::abs(x); });
  return model.coordinates[largest - values.begin()].name;
}

Equilibrium findEquilibrium(Lineariser& linearise, const Model& model, const Motion& from,
                            const TurningFrame* axes) {
  RestSearch whole(linearise, axes, true), forcesAlone(linearise, axes, false);
  const std::optional<Balance> start = whole.settle(from);
  if (!start) {
    throw Error(
        Failure::Numerics,
        "the equations of motion are not defined at rest in the starting pose, so no rest can be sought");
  }
  const bool hasNonholonomic = start->value.rows() > from.q.rows();
  std::optional<Equilibrium> rest = whole.from(start->motion, newtonStep);
  bool forcesBalance = rest.has_value();
  for (const auto stepFrom : {downhillStep, uphillStep}) {
    if (rest) break;
    rest = forcesAlone.from(start->motion, stepFrom);
    forcesBalance = forcesBalance || rest;
    if (rest && hasNonholonomic) rest = whole.from(rest->motion, newtonStep);
  }
  if (rest) {
    // The search has met the nonholonomic constraints. A holonomic one that moves leaves it no choice.
    const Linearisation at = linearise.roughly(rest->motion);
    const auto holds = [&](const Equations& rates, const Matrix& motion) {
      return norm(rates.value.block(0, 0, at.position.value.rows(), 1)) <=
             nearlyBalanced * (rates.size + norm(motion));
    };
    if (holds(at.velocity, rest->motion.v) && holds(at.acceleration, rest->motion.a)) return *rest;
  }
  if (forcesBalance) {
    throw Error(
        Failure::Input,
        "the mechanism has no rest, because its constraints keep it moving. Stop what drives it with --set, "
        "or start it in a steady motion and leave out --equilibrium");
  }
  throw Error(
      Failure::Numerics,
      fmt::format("no rest was found: nothing near the start balances the force on {}. If there is a rest, "
                  "start closer to it with --set",
                  largestCoordinate(model, start->equations.force.value)));
}

std::optional<Motion> poseNear(Lineariser& linearise, const Motion& from) {
  RestSearch search(linearise, nullptr, false);
  std::optional<Balance> at = search.settle(from);
  if (!at) return {};
  const Matrix& free = at->equations.freePositions;
  Matrix move(free.columns(), 1);
  for (int i = 0; i < move.rows(); ++i)
    move(i, 0) = genericSlope(0, i) * 1e-2 * lengthOf(linearise, from.q) / move.rows();
  return search.settle({from.time, at->motion.q + free * move}).value_or(*at).motion;
}

}  // namespace vinculum
