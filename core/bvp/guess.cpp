#include "core/bvp/guess.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/mesh.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {
namespace {

Curve curveThrough(const Problem& problem, std::vector<Expr> functions) {
  std::vector<Expr> all = functions;
  for (int l = 1; l <= problem.jet().depth(); ++l) {
    functions = timeDerivatives(functions);
    all.insert(all.end(), functions.begin(), functions.end());
  }
  return [function = std::make_shared<PointFunction>(problem, all, std::vector<Expr>(), false)](double time,
                                                                                                Jet& jet) {
    const double* value = (*function)(time).data();
    for (int l = 0; l <= jet.depth(); ++l) {
      for (int i = 0; i < jet.unknowns(); ++i, ++value) jet(i, l) = std::isfinite(*value) ? *value : 0;
    }
  };
}

// Values at the two ends that meet the conditions, as near as possible to `usual`, or to the user's guess.
Vector endValuesFromConditions(const Problem& problem, const Curve& usual) {
  std::vector<Expr> symbols;
  Vector values;
  Jet jet = problem.jet();
  for (const auto& [symbol, component, atEnd] : problem.conditions.values) {
    usual(atEnd ? problem.end : problem.start, jet);
    symbols.push_back(symbol);
    values.push_back(jet(component.unknown, component.derivative));
  }
  PointFunction conditions(problem, problem.conditions.equations, symbols);
  for (int iteration = 0; iteration < 10; ++iteration) {
    const Vector step = leastSquares(conditions.jacobian(0, values), conditions(0, values));
    if (!isFinite(step)) break;
    for (std::size_t v = 0; v < values.size(); ++v) values[v] -= step[v];
  }
  return values;
}

bool hasGuess(const Problem& problem, int unknown) {
  return !problem.guesses.empty() && problem.guesses[unknown];
}

// The functions, with each one that the user did not give moved by a line, to meet the conditions.
std::vector<Expr> meetingConditions(const Problem& problem, std::vector<Expr> functions, Expr fraction) {
  const Curve usual = curveThrough(problem, functions);
  const Vector wanted = endValuesFromConditions(problem, usual);
  std::vector<std::array<std::optional<double>, 2>> shifts(functions.size());
  Jet jet = problem.jet();
  for (std::size_t v = 0; v < wanted.size(); ++v) {
    const auto& [symbol, component, atEnd] = problem.conditions.values[v];
    if (component.derivative > 0 || hasGuess(problem, component.unknown)) continue;
    usual(atEnd ? problem.end : problem.start, jet);
    shifts[component.unknown][atEnd ? 1 : 0] = wanted[v] - jet(component.unknown, 0);
  }
  for (std::size_t i = 0; i < functions.size(); ++i) {
    const double first = shifts[i][0].value_or(shifts[i][1].value_or(0));
    functions[i] += first + (shifts[i][1].value_or(first) - first) * fraction;
  }
  return functions;
}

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

std::vector<Curve> guessesFor(const Problem& problem) {
  if (!problem.curves.empty()) return problem.curves;
  Graph& graph = problem.graph();
  const Expr fraction = (graph.time() - problem.start) / (problem.end - problem.start);
  std::vector<Expr> zero, positive;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    zero.push_back(hasGuess(problem, i) ? problem.guesses[i] : graph.constant(0));
    positive.push_back(hasGuess(problem, i) ? problem.guesses[i]
                                            : 1 + fraction * (1 - fraction) * (1 + fraction / (i + 2)));
  }
  std::vector<std::vector<Expr>> distinct;
  for (const auto& functions : {meetingConditions(problem, zero, fraction), zero,
                                meetingConditions(problem, positive, fraction), positive}) {
    if (std::ranges::find(distinct, functions) == distinct.end()) distinct.push_back(functions);
  }
  std::vector<Curve> curves;
  for (const auto& functions : distinct) curves.push_back(curveThrough(problem, functions));
  return curves;
}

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
