#include "core/ivp/control/singular_passage.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

// The error that a node leaves, times its independence: rounding, which reactions and long runs magnify.
constexpr double errorOfANode = 1e3 * std::numeric_limits<double>::epsilon();
// The same for the noise in a single step's velocities, and the most of it that is excused.
constexpr double noiseOfANode = 30 * std::numeric_limits<double>::epsilon();
constexpr double loudestNoise = 1e-7;
// Whatever the tolerance, the iteration of a step that starts nearer than this converges badly.
constexpr double leastIndependenceOfAnEnd = 1e-5;
// Nodes are farthest apart in the middle of a step, so the point should lie between these parts of it.
constexpr double earliestPart = 0.3;
constexpr double latestPart = 0.7;
// A node may come this much nearer than it would with the point midway between two.
constexpr double enoughClearance = 0.5;
// Each retry locates the point anew, so more would mean that it is no simple one.
constexpr int mostRetries = 3;
// At a true zero the samples on both sides of it are together one spacing's worth; above this, it is a dip.
constexpr double deepestDip = 1.5;

}  // namespace

std::optional<SingularPassage::Sighting> SingularPassage::locate(const Stepper& stepper,
                                                                 const StepView& attempt) {
  if (!samples_) samples_.emplace(work_.dae, work_.parameters);
  PointSolver& point = *samples_;
  const double h = attempt.to.t - attempt.from.t;
  const Lanes parts = evenly(0, 1);
  point.useLanes(laneCount);
  point.mask() = work_.point.mask();
  point.t() = evenly(attempt.from.t, attempt.to.t);
  Lanes integral;
  stepper.basis().interpolate(attempt, parts, point.y(), point.z(), integral);
  point.factor();
  Lanes distances;
  for (int lane = 0; lane < laneCount; ++lane) distances[lane] = std::sqrt(point.leastIndependence(lane));

  constexpr int last = laneCount - 1;
  const double spacing = h / last;
  const auto nearest = static_cast<int>(std::ranges::min_element(distances.lane) - distances.lane);
  // The point lies between `before` and the next sample, or beyond the last.
  const bool isAfterNearest =
      nearest == 0 || (nearest < last && distances[nearest + 1] < distances[nearest - 1]);
  const int before = isAfterNearest ? nearest : nearest - 1;
  const int outer = before < last / 2 ? before + 1 : before - 1;
  const double fall = std::abs(distances[outer + 1] - distances[outer]);
  const double across = distances[before] + distances[before + 1];
  if (nearest == last && distances[before] > fall) {
    const double lastFall = distances[before] - distances[last];
    return Sighting{attempt.to.t + spacing * distances[last] / lastFall, lastFall / spacing};
  }
  if (!(across < deepestDip * fall)) return std::nullopt;
  return Sighting{point.t()[before] + spacing * distances[before] / across, across / spacing};
}

double SingularPassage::aim(const Stepper& stepper, double t, double end) {
  cut_ = false;
  if (!seen_ || seen_->time <= t) return end;
  const double h = end - t;
  const double part = (seen_->time - t) / h;
  const double harmless = std::sqrt(errorOfANode / tolerance_) / (seen_->slope * h);
  const auto cutTo = [&](double time) {
    cut_ = time < end;
    return std::min(time, end);
  };
  // Stop short, so that the next step has the point near its middle.
  const auto stopShort = [&] { return cutTo(seen_->time - 0.5 * std::min(h, seen_->time - t)); };
  const double harmlessEnd = std::max(harmless, std::sqrt(leastIndependenceOfAnEnd) / (seen_->slope * h));
  if (std::abs(part - 1) < std::min(harmlessEnd, earliestPart)) return stopShort();
  if (part >= 1) return end;

  const std::span<const double> nodes = stepper.nodes();
  auto next = std::ranges::upper_bound(nodes, part);
  const double clearance = std::min(*next - part, part - next[-1]);
  if (clearance > std::min(harmless, enoughClearance * (*next - next[-1]) / 2)) return end;
  if (part > (*next + next[-1]) / 2) ++next;
  if (next == nodes.end() || (next[-1] > latestPart)) return stopShort();
  return cutTo(t + (seen_->time - t) / ((*next + next[-1]) / 2));
}

bool SingularPassage::accepts(const Stepper& stepper, const StepView& attempt, bool anotherFollows,
                              double& end) {
  if (stepper.projection() == Projection::None || retries_ == mostRetries) return true;
  const std::optional<Sighting> sighting = locate(stepper, attempt);
  if (!sighting) return true;
  seen_ = sighting;
  if (!anotherFollows && seen_->time >= end) return true;
  const bool wasCut = cut_;
  const double better = aim(stepper, attempt.from.t, end);
  if (better == end) {
    cut_ = wasCut;
    return true;
  }
  ++retries_;
  end = better;
  return false;
}

double SingularPassage::noise(const Stepper& stepper, double t, double end) const {
  if (!seen_) return 0;
  double clearance = HUGE_VAL;
  for (const double part : stepper.nodes())
    clearance = std::min(clearance, std::abs(std::lerp(t, end, part) - seen_->time));
  return std::min(noiseOfANode / std::pow(seen_->slope * clearance, 2), loudestNoise);
}

bool SingularPassage::accept(double t, double h) {
  retries_ = 0;
  // A point that was seen from afar is placed too roughly to aim at.
  if (seen_ && (seen_->time > t ? !cut_ : seen_->time < t - h)) seen_.reset();
  return std::exchange(cut_, false);
}

}  // namespace vinculum
