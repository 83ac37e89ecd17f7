#include "core/bvp/continuation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bvp/mesh.h"
#include "core/bvp/mesh_planner.h"
#include "core/bvp/overlooked.h"
#include "core/linear/decompositions.h"

namespace vinculum::bvp {
namespace {

// What a step of marching costs beside its linearisations, in the units of Monitor::work.
constexpr double stepOverhead = 2e4;

struct Pair {
  Grid coarse, fine;
};

// Solutions on a mesh and on its halves. `aim` gives the residual to aim at on each.
template <typename Aim>
std::optional<Pair> solveTwice(Scheme& scheme, const Vector& mesh, const Curve& curve, Effort effort,
                               const Aim& aim, Monitor& monitor) {
  const auto solves = [&](Grid& grid) {
    const Vector offset = aim(grid.mesh);
    effort.offset = offset.empty() ? nullptr : &offset;
    return newton(scheme, grid, effort, monitor) == Outcome::Converged;
  };
  Pair pair{scheme.fit(mesh, curve), {}};
  if (!solves(pair.coarse)) return {};
  pair.fine = scheme.fit(halved(mesh), scheme.curveOf(pair.coarse));
  if (!solves(pair.fine)) return {};
  return pair;
}

// Shortening steps by a factor would take many to reach it.
std::optional<double> firstSwitch(Scheme& scheme, const Grid& grid) {
  const Vector mesh = withPoints({grid.mesh.front(), grid.mesh.back()}, scheme.featuresAlong(grid).switches);
  return mesh.size() > 2 ? std::optional(mesh[1]) : std::nullopt;
}

// Anderson's acceleration of steps towards a fixed point. Newton's matrix does not know how a jump moves, and
// the earlier steps make up for that.
class Accelerator {
public:
  Vector next(const Vector& point, const Vector& step) {
    const int size = static_cast<int>(point.size());
    if (std::ssize(history_) > std::min(size, longestHistory)) history_.erase(history_.begin());
    Matrix moves(size, static_cast<int>(history_.size())), changes = moves;
    for (int j = 0; j < moves.columns(); ++j) {
      for (int s = 0; s < size; ++s) {
        changes(s, j) = step[s] - history_[j].second[s];
        moves(s, j) = point[s] - history_[j].first[s] + changes(s, j);
      }
    }
    Vector result = history_.empty() ? Vector(size) : moves * leastSquares(changes, step, 1e-3);
    for (int s = 0; s < size; ++s) result[s] = point[s] + step[s] - result[s];
    history_.emplace_back(point, step);
    return result;
  }

private:
  static constexpr int longestHistory = 3;
  std::vector<std::pair<Vector, Vector>> history_;
};

}  // namespace

Reached march(Scheme& scheme, const Curve& guess, std::optional<Vector> from, double tolerance,
              const Vector& breaks, int maxIntervals, Monitor& monitor) {
  const Problem& problem = scheme.problem();
  const double length = problem.end - problem.start;
  Reached reached{{}, problem.start};
  double& time = reached.progress;
  Grid whole;
  Curve curve = guess;
  Jet sizes = problem.jet();
  Vector stops = breaks;
  stops.push_back(problem.end);
  monitor.stage = "marching";
  std::optional<double> cut;  // a feature that the last try passed over
  for (double width = length / 100; time < problem.end;) {
    reached.tooManySteps = whole.intervals() >= maxIntervals;
    if (reached.tooManySteps || width < 1e-12 * std::max(std::abs(time), 1e-6 * length)) break;
    if (monitor.isOutOfPatience()) break;
    monitor.work += stepOverhead;
    const double stop = *std::ranges::upper_bound(stops, time);
    const bool isCut = cut.has_value();
    const double end = std::exchange(cut, {}).value_or(time + 1.1 * width > stop ? stop : time + width);
    scheme.anchor(from);
    const Effort effort{std::max(1e-3 * tolerance, 1e-13), whole.mesh.empty() ? 40 : 10,
                        whole.mesh.empty() ? 1e-4 : 0.1};
    const auto pair = solveTwice(
        scheme, {time, end}, curve, effort, [](const Vector&) { return Vector(); }, monitor);
    Jet seen = sizes;
    const double error = pair ? compare(scheme, pair->coarse, pair->fine, breaks, seen).largest : HUGE_VAL;
    // A step that was cut short says nothing against the width before it.
    if (!isCut || !(error <= tolerance))
      width = (end - time) * std::clamp(std::pow(0.3 * tolerance / error, 1.0 / scheme.order()), 0.2, 4.0);
    if (!(error <= tolerance)) {
      if (pair && scheme.hasMovingKinks()) cut = firstSwitch(scheme, pair->fine);
      continue;
    }
    if (const Overlooked missed = overlookedBy(scheme, pair->coarse, seen, {}, monitor);
        missed.error > tolerance) {
      cut = missed.mesh[1];
      continue;
    }
    if (isCut) reached.switches.push_back(end);
    sizes = seen;
    scheme.extend(whole, pair->coarse);
    from = scheme.lastState(pair->coarse);
    curve = scheme.curveOf(pair->coarse);
    time = end;
  }
  scheme.anchor({});
  if (time == problem.end) reached.grid = std::move(whole);
  return reached;
}

Reached shoot(Scheme& scheme, const Grid& from, double tolerance, const Vector& breaks, int maxIntervals,
              Monitor& monitor) {
  constexpr int mostShots = 40;
  const Curve curve = scheme.curveOf(from);
  const Vector scales = scheme.stateOf(scheme.sizes(from));
  const auto scaled = [&](Vector state, double power) {
    for (std::size_t s = 0; s < state.size(); ++s) state[s] *= std::pow(scales[s], power);
    return state;
  };
  Vector point = scaled(scheme.firstState(from.values), -1), lastPoint = point;
  Accelerator accelerator;
  Reached best;
  double least = HUGE_VAL;
  for (int shot = 0; shot < mostShots && !monitor.isOutOfPatience(); ++shot) {
    Reached reached = march(scheme, curve, scaled(point, 1), tolerance, breaks, maxIntervals, monitor);
    Vector rows, step;
    if (reached.grid && scheme.residual(*reached.grid, rows) && scheme.linearise(*reached.grid))
      step = scaled(scheme.firstState(scheme.correction(*reached.grid, rows)), -1);
    const double length = step.empty() ? HUGE_VAL : largestMagnitude(step);
    if (least <= tolerance && !(length < least / 2)) break;
    if (length < least) {
      least = length;
      best = std::move(reached);
    }
    if (std::isfinite(length)) {
      lastPoint = std::exchange(point, accelerator.next(point, step));
    } else if (shot > 0) {
      for (std::size_t s = 0; s < point.size(); ++s) point[s] = (point[s] + lastPoint[s]) / 2;
    } else {
      break;
    }
  }
  return least <= std::sqrt(tolerance) ? best : Reached();
}

Reached deform(Scheme& scheme, const Curve& guess, Vector mesh, const Vector& breaks, int maxIntervals,
               Monitor& monitor) {
  constexpr double tolerance = 1e-4;
  Reached reached;
  Curve curve = guess;
  monitor.stage = "deforming the guess";
  double stride = 0.1;
  for (int attempt = 0; attempt < 200 && stride > 1e-4 && !monitor.isOutOfPatience(); ++attempt) {
    const double next = std::min(1.0, reached.progress + stride);
    const auto aim = [&](const Vector& points) {
      Vector rows;
      if (!scheme.residual(scheme.fit(points, guess), rows)) return Vector();
      for (double& row : rows) row *= 1 - next;
      return rows;
    };
    const auto pair = solveTwice(scheme, mesh, curve, {1e-7, 10, 0.05}, aim, monitor);
    const Comparison comparison =
        pair ? compare(scheme, pair->coarse, pair->fine, breaks) : Comparison{HUGE_VAL, {}};
    if (comparison.largest > 0.1) {
      stride = (next - reached.progress) / 3;
      continue;
    }
    reached.progress = next;
    if (next == 1) reached.grid = pair->fine;
    if (comparison.largest > tolerance)
      mesh = nextMesh(mesh, comparison, tolerance, scheme.order(), breaks, false);
    if (next == 1 || static_cast<int>(mesh.size()) > std::min(maxIntervals, 1000)) break;
    curve = scheme.curveOf(pair->fine);
    stride *= 1.6;
  }
  return reached;
}

}  // namespace vinculum::bvp
