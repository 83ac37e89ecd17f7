#include "core/ivp/phases/guard_finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

// Each pass over eight samples leaves at most two sevenths of an interval when it seeks a dip, and a seventh
// when it seeks a bracket; so these reach 1e-7 and the rounding of a step.
constexpr int mostDipPasses = 12;
constexpr int mostBracketPasses = 24;
constexpr int mostSamplesAfterRise = 3;
// A root is found when its bracket is this part of the step, or its value within these parts of its level and
// of its band.
constexpr double rootResolution = 2e-16;
constexpr double nearLevel = 0.1;
constexpr double nearZero = 1e-6;
constexpr int mostRootSteps = 100;
// The search for the root of the corrected polynomial begins with this part of the step, and widens.
constexpr double firstReach = 1e-12;
constexpr double reachGrowth = 100;
// The error of a corrected root is about the product of the first correction and the last.
constexpr double exactEnough = 1e-14;
constexpr int mostStepsAside = 6;
// The features of a gap are followed down to this part of a step.
constexpr double finestFeature = 1e-12;
// A polynomial has the rounding of its whole step, which is too much for a small part of it.
constexpr double earliestExactPart = 0.02;

/// A guard that is below its band at some part of the step.
struct Violation {
  int guard;
  double part;
};

/// Where it falls through a level.
struct Crossing {
  int guard;
  double part, level;
};

class WindowSearch {
public:
  WindowSearch(Integrator& integrator, Guards& guards, const Lanes& window)
      : integrator_(integrator), guards_(guards), window_(window) {}

  std::optional<Boundary> run(const std::vector<Lanes>& values) {
    std::vector<Violation> violations;
    for (int guard = 0; guard < guards_.count(); ++guard) {
      if (const std::optional<double> part = firstBelowBand(guard, values[guard]))
        violations.push_back({guard, *part});
    }
    while (!violations.empty()) {
      const Crossing first = earliest(violations);
      if (std::optional<Boundary> boundary = locate(first)) return boundary;
      std::erase_if(violations, [&](const Violation& one) { return one.guard == first.guard; });
    }
    return std::nullopt;
  }

private:
  Lanes sample(int guard, const Lanes& parts) {
    guards_.moveTo(parts, laneCount);
    return guards_.evaluate(guard);
  }

  int laneBelowBand(int guard, const Lanes& values) const {
    const double band = guards_.band(guard);
    return static_cast<int>(std::ranges::find_if(values.lane, [&](double x) { return x < -band; }) -
                            values.lane);
  }

  std::optional<double> firstBelowBand(int guard, const Lanes& inWindow) {
    Lanes parts = window_, values = inWindow;
    for (int pass = 0; pass < mostDipPasses; ++pass) {
      if (const int lane = laneBelowBand(guard, values); lane < laneCount) return parts[lane];
      const double band = guards_.band(guard);
      for (double& value : values.lane) value += 2 * band;
      const std::optional<Lanes> closer = closerLook(parts, values);
      if (!closer) break;
      parts = *closer;
      values = sample(guard, parts);
    }
    return std::nullopt;
  }

  /// One crossing is located, and the other guards are asked whether they have failed by then.
  Crossing earliest(const std::vector<Violation>& violations) {
    Crossing first = crossingOf(*std::ranges::min_element(violations, {}, &Violation::part));
    for (std::size_t round = 1; round < violations.size(); ++round) {
      const Lanes parts = evenly(window_[0], first.part);
      guards_.moveTo(parts, laneCount);
      const std::vector<Lanes>& values = guards_.evaluateAll();
      std::optional<Violation> earlier;
      double soonest = HUGE_VAL;
      for (const Violation& other : violations) {
        const Lanes& own = values[other.guard];
        const int lane = laneBelowBand(other.guard, own);
        if (other.guard == first.guard || lane == laneCount) continue;
        const double estimate = lane == 0 ? 0 : lane - own[lane] / (own[lane] - own[lane - 1]);
        if (estimate >= soonest) continue;
        soonest = estimate;
        earlier = {other.guard, parts[lane]};
      }
      if (!earlier) break;
      first = crossingOf(*earlier);
    }
    return first;
  }

  /// A phase begins on the zero that began it, so the guard's last rise above its level may be very short.
  Crossing crossingOf(const Violation& violation) {
    const int guard = violation.guard;
    const double level = guards_.level(guard);
    double low = window_[0], high = violation.part;
    for (int pass = 0; pass < mostBracketPasses && low < high; ++pass) {
      const Lanes parts = evenly(low, high);
      const Lanes values = sample(guard, parts);
      const int below = std::min(laneBelowBand(guard, values), laneCount - 1);
      for (int above = below - 1; above >= 0; --above) {
        if (values[above] > level + 2 * nearZero * guards_.band(guard))
          return {guard, root({guard, 0, level}, parts[above], parts[above + 1], nullptr), level};
      }
      // The rise may lie just before a sample that is within the band.
      if (below > mostSamplesAfterRise) low = parts[below - 1];
      high = parts[below];
    }
    return {guard, high, -guards_.band(guard)};
  }

  double excess(const Crossing& crossing, double part, const State* defect) {
    guards_.moveTo(broadcast(part), 1, defect);
    return guards_.evaluate(crossing.guard)[0] - crossing.level;
  }

  bool isOnLevel(const Crossing& crossing, double excess) const {
    return std::abs(excess) <= nearLevel * std::abs(crossing.level) + nearZero * guards_.band(crossing.guard);
  }

  /// The Illinois method, with a bisection now and then for a guard that is flat or jumps.
  double root(const Crossing& crossing, double above, double below, const State* defect) {
    double high = excess(crossing, above, defect), low = excess(crossing, below, defect);
    int lastSide = 0;
    for (int step = 0; step < mostRootSteps && low < 0 && below - above > 2 * rootResolution * below;
         ++step) {
      const double share = step % 4 == 3 ? 0.5 : high / (high - low);
      // Where one end is the root but for rounding, the next guess must still move, and so close the bracket.
      const double least = std::min(0.5, rootResolution * below / (below - above));
      const double part =
          std::lerp(above, below, std::isnan(share) ? 0.5 : std::clamp(share, least, 1 - least));
      const double value = excess(crossing, part, defect);
      if (isOnLevel(crossing, value)) return part;
      const int side = value > 0 ? 1 : -1;
      if (side == std::exchange(lastSide, side)) (side > 0 ? low : high) /= 2;
      (side > 0 ? above : below) = part;
      (side > 0 ? high : low) = value;
    }
    return below;
  }

  /// The crossing nearest to `part`, on the polynomial shifted to meet the motion there.
  std::optional<double> correctedRoot(const Crossing& crossing, double part, const State& defect) {
    const double here = excess(crossing, part, &defect);
    if (isOnLevel(crossing, here)) return part;
    double near = part;
    for (double reach = firstReach; near != (here > 0 ? 1 : 0); reach *= reachGrowth) {
      const double far = std::clamp(part + (here > 0 ? reach : -reach), 0.0, 1.0);
      if ((excess(crossing, far, &defect) > 0) != (here > 0))
        return root(crossing, std::min(near, far), std::max(near, far), &defect);
      near = far;
    }
    return here > 0 ? std::nullopt : std::optional(part);
  }

  /// Empty if only the polynomial has that crossing.
  std::optional<Boundary> locate(const Crossing& crossing) {
    double part = crossing.part;
    std::optional<State> defect;
    double firstCorrection = 0;
    const bool isKnown = integrator_.isExact() && part > earliestExactPart;
    for (int attempt = 0; !isKnown && attempt < mostStepsAside; ++attempt) {
      guards_.moveTo(broadcast(part), 1);
      State miss = guards_.state();
      const State* exact = part == 1 ? &integrator_.state() : integrator_.stepAside(miss.t);
      if (exact == nullptr) break;
      for (std::size_t i = 0; i < miss.y.size(); ++i) {
        miss.y[i] = exact->y[i] - miss.y[i];
        miss.x[i] = exact->x[i] - miss.x[i];
      }
      miss.integral = exact->integral - miss.integral;
      defect = std::move(miss);
      const std::optional<double> corrected = correctedRoot(crossing, part, *defect);
      if (!corrected) return std::nullopt;
      const double correction = std::abs(*corrected - std::exchange(part, *corrected));
      if (attempt == 0) firstCorrection = correction;
      if (correction * firstCorrection <= exactEnough) break;
    }
    guards_.moveTo(broadcast(part), 1, defect ? &*defect : nullptr);
    return Boundary{guards_.state(), {guards_.trigger(crossing.guard)}, guards_.wasClear(crossing.guard)};
  }

  Integrator& integrator_;
  Guards& guards_;
  const Lanes window_;
};

}  // namespace

GuardFinder::GuardFinder(std::span<const Feature> gapFeatures) {
  if (!gapFeatures.empty()) features_.emplace(gapFeatures);
}

std::optional<Boundary> GuardFinder::followFeatures(Integrator& integrator, Guards& guards,
                                                    const Lanes& window, const std::vector<Lanes>& values) {
  const Lanes* arguments = features_ ? guards.featureArguments() : nullptr;
  if (arguments != nullptr) features_->begin(window[0], window[laneCount - 1], finestFeature);
  if (arguments == nullptr || features_->accept(arguments))
    return WindowSearch(integrator, guards, window).run(values);
  while (!features_->finished()) {
    const Lanes closer = features_->window();
    guards.moveTo(closer, laneCount);
    const std::vector<Lanes>& closerValues = guards.evaluateAll();
    if (!features_->accept(guards.featureArguments())) continue;
    if (std::optional<Boundary> boundary = WindowSearch(integrator, guards, closer).run(closerValues))
      return boundary;
  }
  return std::nullopt;
}

std::optional<Boundary> GuardFinder::find(Integrator& integrator, Guards& guards) {
  if (guards.count() == 0) return std::nullopt;
  const StepView step = integrator.lastStep();
  for (scan_.begin(step.to.t - step.from.t, 0, 1); !scan_.finished();) {
    const Lanes window = scan_.window();
    guards.moveTo(window, laneCount);
    const std::vector<Lanes>& values = guards.evaluateAll();
    double roughness = 0;
    for (int guard = 0; guard < guards.count(); ++guard)
      roughness = std::max(roughness, Scan::roughness(values[guard], guards.band(guard)));
    if (!scan_.accept(roughness)) continue;
    if (std::optional<Boundary> boundary = followFeatures(integrator, guards, window, values))
      return boundary;
  }
  return std::nullopt;
}

}  // namespace vinculum
