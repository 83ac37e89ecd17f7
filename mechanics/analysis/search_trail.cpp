#include "mechanics/analysis/search_trail.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

constexpr double dwindled = 1e-6;      // of the greatest force on the way
constexpr double undiminished = 1e-3;  // of the same
constexpr double nearRounding = 1e-9;  // of the force's terms
constexpr double stride = 1e-3;        // of the whole way
constexpr double sameWay = 0.1;        // the cosine between two steps
constexpr double farthest = 1e100;     // its square must not overflow
constexpr double softer = 0.85;        // a step towards a double root halves the stiffness
constexpr int manySoftenings = 8;      // more than a simple root takes to show itself

}  // namespace

SearchTrail::SearchTrail(const Balance& start)
    : start_(start.motion.q), firstSize_(start.equations.force.size), greatestForces_(start_.rows(), 1) {}

void SearchTrail::add(const Balance& from, const Balance& to, const Matrix& step) {
  const Equations& force = from.equations.force;
  for (int i = 0; i < step.rows(); ++i)
    greatestForces_(i, 0) = std::max(greatestForces_(i, 0), std::abs(force.value(i, 0)));
  travel_ = norm(to.motion.q - start_);
  const double way = std::max(travel_, norm(start_)), greatest = norm(greatestForces_);
  const bool isLong = norm(step) > longStep * way;

  const Matrix distances = withRowsDivided(from.across * from.value, stiffnessOrOne(from.stiffness));
  const auto drivesTheStep = [&](int first, int count) {
    return norm(distances.block(first, 0, count, 1)) > longStep * norm(step);
  };
  const auto alongStep = [&](const Matrix& forces) { return along(magnitudes(forces), magnitudes(step)); };
  const bool hasDwindled = alongStep(force.value) < dwindled * alongStep(greatestForces_) &&
                           !drivesTheStep(from.forceCount(), distances.rows() - from.forceCount());
  const bool sinksInRounding =
      alongStep(force.value) < nearRounding * alongStep(force.sizes) && drivesTheStep(0, from.forceCount());
  if (isLong && (hasDwindled || sinksInRounding))
    fadingStep_ = step;
  else if (fadingStep_ && std::abs(along(*fadingStep_, step)) > sameWay * norm(*fadingStep_) * norm(step))
    fadingStep_.reset();

  const double left = norm(to.equations.force.value);
  termsHaveGrown_ = dwindled * to.equations.force.size > std::max(firstSize_, greatest);
  forceRemains_ =
      left > std::max(firstSize_, greatest) || (termsHaveGrown_ && left > undiminished * greatest);
  isLost_ = !(travel_ < farthest) || (isLong && termsHaveGrown_);

  if (from.imbalance(0) <= nearlyBalanced) return;
  const auto stiffness = [&](const Balance& at) { return norm(at.across * (at.slope * step)); };
  softenings_ = stiffness(to) < softer * stiffness(from) ? softenings_ + 1 : 0;
  strides_ = norm(step) > stride * way;
}

bool SearchTrail::isSoftening() const {
  return softenings_ >= manySoftenings;
}

}  // namespace vinculum
