#include "core/bvp/continuation.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/mesh.h"
#include "core/bvp/mesh_planner.h"

namespace vinculum::bvp {
namespace {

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
  for (double width = length / 100; time < problem.end;) {
    reached.tooManySteps = whole.intervals() >= maxIntervals;
    if (reached.tooManySteps || width < 1e-12 * std::max(std::abs(time), 1e-6 * length)) break;
    const double stop = *std::ranges::upper_bound(stops, time);
    const double end = time + 1.1 * width > stop ? stop : time + width;
    scheme.anchor(from);
    const Effort effort{std::max(1e-3 * tolerance, 1e-13), whole.mesh.empty() ? 40 : 10,
                        whole.mesh.empty() ? 1e-4 : 0.1};
    const auto pair = solveTwice(
        scheme, {time, end}, curve, effort, [](const Vector&) { return Vector(); }, monitor);
    Jet seen = sizes;
    const double error = pair ? compare(scheme, pair->coarse, pair->fine, breaks, seen).largest : HUGE_VAL;
    width = (end - time) * std::clamp(std::pow(0.3 * tolerance / error, 1.0 / scheme.order()), 0.2, 4.0);
    if (!(error <= tolerance)) continue;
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

Reached deform(Scheme& scheme, const Curve& guess, Vector mesh, const Vector& breaks, int maxIntervals,
               Monitor& monitor) {
  constexpr double tolerance = 1e-4;
  Reached reached;
  Curve curve = guess;
  monitor.stage = "deforming the guess";
  double stride = 0.1;
  for (int attempt = 0; attempt < 200 && stride > 1e-4 && monitor.work < monitor.patience; ++attempt) {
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
