#include "core/bvp/search.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bvp/mesh.h"
#include "core/bvp/mesh_planner.h"
#include "core/bvp/special_times.h"
#include "core/error.h"

namespace vinculum::bvp {
namespace {

using Kind = Setback::Kind;

constexpr double memoryBudget = 4e9;
// Conditions that are met to this, relative to the solution's size, are met.
constexpr double rounding = 1e-9;

constexpr const char* sensitivityWarning =
    "do not trust this solution: the problem is so sensitive that other curves meet it as well, but for "
    "rounding errors; the guess or the mesh has chosen this one";

// Whether the equations, which the solution meets, still hold one period later.
bool equationsRepeat(Scheme& scheme, const Grid& grid) {
  const Problem& problem = scheme.problem();
  // The multipliers of an unknown that changes sign may change theirs.
  if (std::ranges::any_of(problem.windings, [](Winding winding) { return winding.sign < 0; })) return true;
  const Form form = typedForm(problem);
  PointFunction equations(problem, form.system.residuals, jetVariables(form.system.unknowns));
  const Vector sizes = form.pointOf(scheme.sizes(grid));
  const double period = problem.end - problem.start;
  Jet jet = problem.jet();
  for (const double fraction : {0.1372, 0.4471, 0.8093}) {
    const double time = problem.start + fraction * period;
    scheme.polynomialsAt(grid, time, jet);
    Matrix jacobian = equations.jacobian(time, form.pointOf(jet));
    for (double& entry : jacobian.values()) entry = std::abs(entry);
    const Vector terms = jacobian * sizes, now = equations(time, form.pointOf(jet));
    for (std::size_t i = 0; i < problem.windings.size(); ++i)
      jet(static_cast<int>(i), 0) += problem.windings[i].offset;
    const Vector& later = equations(time + period, form.pointOf(jet));
    for (std::size_t e = 0; e < now.size(); ++e) {
      if (!(std::abs(later[e] - now[e]) <= 1e-7 * terms[e])) return false;
    }
  }
  return true;
}

// So many of the intervals, or rather of their ends, taken evenly.
Vector thinned(const Vector& mesh, int intervals) {
  Vector result;
  for (int i = 0; i <= intervals; ++i) result.push_back(mesh[(mesh.size() - 1) * i / intervals]);
  return result;
}

}  // namespace

Search::Search(Scheme& scheme, const Options& options, Monitor& monitor)
    : scheme_(scheme),
      problem_(scheme.problem()),
      options_(options),
      monitor_(monitor),
      breaks_(breakpoints(problem_, problem_.system.residuals)) {
  const double fitting = memoryBudget / scheme.bytesPerInterval();
  if (options.intervals > fitting) {
    throw Error(
        Failure::Input,
        fmt::format("intervals = {} would need {:.3g} GB of memory; use at most {:.0f}", *options.intervals,
                    *options.intervals * scheme.bytesPerInterval() / 1e9, std::floor(fitting)));
  }
  // Each mesh is checked on its halves.
  maxIntervals_ = static_cast<int>(std::min<double>(options.maxIntervals, fitting / 4));
}

Search::Solved Search::solveOn(const Vector& mesh, const Curve& curve) {
  Solved solved{scheme_.fit(mesh, curve)};
  const Effort effort{options_.intervals ? 1e-13 : std::clamp(1e-3 * tolerance(), 1e-14, 1e-10)};
  Outcome outcome = newton(scheme_, solved.grid, effort, monitor_);
  if (outcome == Outcome::Diverged && scheme_.hasMovingKinks() && !options_.intervals && mesh.size() < 2000) {
    solved.slack = stepToStandstill(scheme_, solved.grid, monitor_);
    if (solved.slack < 0.1) outcome = Outcome::Converged;
  }
  if (outcome != Outcome::Converged) {
    throw Setback{outcome == Outcome::NotFinite  ? Kind::NotFinite
                  : outcome == Outcome::Singular ? Kind::Singular
                                                 : Kind::Diverged,
                  scheme_.troubleTime()};
  }
  solved.grip = scheme_.grip();
  solved.mismatch = scheme_.mismatch(solved.grid);
  solved.floquet = scheme_.largestFloquetMultiplier();
  return solved;
}

std::optional<Search::Solved> Search::tryOn(const Vector& mesh, const Curve& curve) {
  try {
    return solveOn(mesh, curve);
  } catch (const Setback&) {
    return {};
  }
}

// On a mesh, a singular problem is only nearly singular, by the discretisation error; and a regular one in
// awkward units may look worse. What tells them apart is whether the grip keeps falling as the mesh is
// halved.
bool Search::losesGrip(const Solved& coarse, const Solved& fine) {
  std::optional<Solved> finer;
  double before = coarse.grip;
  for (const Solved* last = &fine;; last = &*finer) {
    const double grip = last->grip;
    if (grip < 1e-14 || (grip < 1e-11 && std::abs(grip - before) > 0.05 * grip)) return true;
    if (grip > 1e-2 || grip > 0.4 * before || last->grid.intervals() > std::min(maxIntervals_, 2000))
      return false;
    before = grip;
    finer = tryOn(halved(last->grid.mesh), scheme_.curveOf(last->grid));
    if (!finer) return false;
  }
}

// A layer's place, or the level between two layers, may hang on terms far below rounding. Each mesh then
// keeps what the one before had, and all agree. So push the solution where it yields most, and see if it
// returns. The grid must be that of the last linearisation.
bool Search::isDecidedByRounding(const Grid& grid) {
  if (problem_.acceptsFamily) return false;
  const Vector response = scheme_.responseToErrors(grid);
  const double gain = response.empty() ? 0 : scheme_.norm(grid, response, scheme_.sizes(grid));
  if (!(gain > 1e10) || !std::isfinite(gain)) return false;
  Grid pushed = grid;
  for (std::size_t i = 0; i < response.size(); ++i) pushed.values[i] += 1e-5 / gain * response[i];
  if (newton(scheme_, pushed, {}, monitor_) != Outcome::Converged) return true;
  for (std::size_t i = 0; i < response.size(); ++i) pushed.values[i] -= grid.values[i];
  return scheme_.norm(grid, pushed.values, scheme_.sizes(grid)) > 0.5e-5;
}

// Surplus conditions that agree are missed by the discretisation error, which a finer mesh lessens.
bool Search::staysUnmet(const Solved& coarse, const Solved& fine) {
  return fine.mismatch > 100 * rounding && std::abs(fine.mismatch - coarse.mismatch) < 0.2 * coarse.mismatch;
}

void Search::failAsSingular(const Solved& solved) {
  if (!scheme_.isLinear() || scheme_.isOverdetermined()) {
    throw Setback{solved.mismatch > 1e-6 ? Kind::Unmet : Kind::NotUnique, 0, solved.mismatch};
  }
  // Leave out the direction that the conditions cannot hold, and see whether they are met all the same.
  const int intervals =
      std::min(8 * solved.grid.intervals(), std::max(maxIntervals_ / 10, solved.grid.intervals()));
  scheme_.setGripTolerance(std::max(1e-8, 10 * solved.grip));
  const auto rest = tryOn(uniformMesh(problem_.start, problem_.end, intervals), [](double, Jet&) {});
  throw Setback{rest && rest->mismatch < 1e-6 ? Kind::NotUnique : Kind::NoSolution};
}

void Search::requireMet(const Solved& solved, double allowed) {
  if (solved.mismatch <= allowed) return;
  if (!problem_.periodic || equationsRepeat(scheme_, solved.grid))
    throw Setback{Kind::Unmet, 0, solved.mismatch};
  // Where the constraints themselves do not repeat, only the free part can; for some that is enough.
  if (problem_.acceptsFamily || !problem_.conditions.equations.empty()) throw Setback{Kind::NotAPeriod};
}

Found Search::accept(Solved solved, double estimate, double allowed) {
  requireMet(solved, allowed);
  Found found{std::move(solved.grid), estimate, solved.floquet, {}};
  if (problem_.periodic && !equationsRepeat(scheme_, found.grid)) {
    found.warnings.push_back(
        fmt::format("the equations do not repeat after {:.6g}, the length of the interval; the solution is "
                    "that of their periodic continuation",
                    problem_.end - problem_.start));
  }

  if (const double defect = scheme_.defect(found.grid);
      !(defect <= 10 * std::max(allowed, estimate + rounding))) {
    throw Setback{Kind::Unmet, 0, defect};
  }
  if (problem_.acceptsFamily && solved.grip < 1e-9) {
    found.warnings.emplace_back(
        "this solution is one of a family: some position or steady motion is left free, and keeps its "
        "guessed value");
  }
  return found;
}

// A nonlinear problem's guess may well have placed a layer rightly, by symmetry; a linear one has no such
// help.
Found Search::acceptAdapted(Solved solved, double estimate, double allowed) {
  Found found = accept(std::move(solved), estimate, allowed);
  if (problem_.isInitialValueProblem() || !scheme_.linearise(found.grid) || !isDecidedByRounding(found.grid))
    return found;
  if (scheme_.isLinear()) throw Setback{Kind::Sensitive};
  found.warnings.emplace_back(sensitivityWarning);
  return found;
}

Found Search::from(const Curve& curve, const Vector& mesh) {
  monitor_.stage = "solving";
  return options_.intervals ? onFixedMesh(curve) : adaptively(curve, mesh);
}

Found Search::onFixedMesh(const Curve& curve) {
  constexpr double unresolved = 0.05;
  Solved solved = solveOn(uniformMesh(problem_.start, problem_.end, *options_.intervals), curve);
  const Vector& mesh = solved.grid.mesh;
  const Curve own = scheme_.curveOf(solved.grid);
  monitor_.stage = "checking";
  const bool sensitive = isDecidedByRounding(solved.grid);

  // A coarser mesh is the cheaper witness; a finer one is called when it disagrees.
  double estimate = HUGE_VAL;
  Comparison difference{HUGE_VAL, {}};
  bool singular = solved.grip < 1e-14;
  if (const auto coarse =
          mesh.size() > 8 ? tryOn(thinned(mesh, solved.grid.intervals() / 2), own) : std::nullopt) {
    difference = compare(scheme_, coarse->grid, solved.grid, breaks_);
    estimate = difference.largest / (std::exp2(scheme_.order()) - 1);
    singular = singular || (!problem_.acceptsFamily && losesGrip(*coarse, solved));
  }
  bool unmet = false;
  if ((difference.largest > unresolved || solved.mismatch > rounding) &&
      (mesh.size() < 100 || solved.grid.intervals() <= 2 * maxIntervals_)) {
    const auto fine = tryOn(halved(mesh), own);
    difference = fine ? compare(scheme_, solved.grid, fine->grid, breaks_) : Comparison{HUGE_VAL, {}};
    estimate = difference.largest;
    unmet = fine && staysUnmet(solved, *fine);
    singular = singular || (fine && !problem_.acceptsFamily && losesGrip(solved, *fine));
  }
  if (singular && !problem_.acceptsFamily) failAsSingular(solved);
  if (!std::isfinite(estimate)) throw Setback{Kind::Diverged};

  Found found = accept(std::move(solved), estimate, unmet ? 0 : 10 * difference.largest + rounding);
  if (estimate > unresolved) {
    found.warnings.push_back(
        fmt::format("do not trust {}{}: on twice as many intervals it changes by {:.2g} times its size; use "
                    "more intervals, or a tolerance",
                    problem_.graph().info(problem_.system.unknowns[difference.worst.unknown].variable).name,
                    std::string(difference.worst.derivative, '\''), estimate));
    if (!problem_.periodic && std::ssize(problem_.conditions.equations) > scheme_.structure().differential) {
      found.warnings.back() += "; or there may be too many conditions";
    }
  } else if (sensitive) {
    found.warnings.emplace_back(sensitivityWarning);
  }
  return found;
}

Found Search::adaptively(const Curve& curve, const Vector& mesh) {
  Solved coarse = solveOn(mesh, curve);
  std::optional<Solved> best;
  double bestError = HUGE_VAL, worstTime = 0;
  MeshPlanner planner(scheme_, tolerance(), breaks_);
  monitor_.stage = "refining";
  for (int round = 0; round < 40; ++round) {
    Solved fine = solveOn(halved(coarse.grid.mesh), scheme_.curveOf(coarse.grid));
    if (!problem_.acceptsFamily && losesGrip(coarse, fine)) failAsSingular(fine);
    Comparison comparison = compare(scheme_, coarse.grid, fine.grid, breaks_);
    comparison.largest = std::max({comparison.largest, coarse.slack, fine.slack});
    const double error = planner.errorOf(comparison);
    if (error <= tolerance())
      return acceptAdapted(std::move(coarse), error, 10 * std::max(tolerance(), 1e-11));

    if (std::ranges::max(comparison.local) < 1e-4 * fine.mismatch && staysUnmet(coarse, fine)) {
      requireMet(fine, 0);
    }

    worstTime = coarse.grid.mesh[std::ranges::max_element(comparison.local) - comparison.local.begin()];
    const int intervals = coarse.grid.intervals();
    const bool stalls = bestError < 1e-4 && error > bestError / 2 && intervals > 4 * best->grid.intervals();
    Vector next = planner.next(coarse.grid.mesh, comparison);
    if (error < 0.9 * bestError) {
      bestError = error;
      best = coarse;
    }
    if (stalls || next == coarse.grid.mesh || intervals >= maxIntervals_) break;
    if (error > 1e-2 && monitor_.work > monitor_.patience) break;
    if (static_cast<int>(next.size()) > maxIntervals_) next = thinned(next, maxIntervals_);
    std::optional<Solved> moved =
        next == fine.grid.mesh ? std::nullopt : tryOn(next, scheme_.curveOf(fine.grid));
    coarse = std::move(moved ? *moved : fine);
  }
  if (bestError > 1e-4) throw Setback{Kind::Unresolved, worstTime, bestError, coarse.grid.intervals()};
  if (options_.tolerance || bestError > 1e-6) {
    throw Setback{Kind::Inaccurate, worstTime, bestError, coarse.grid.intervals()};
  }
  Found found = acceptAdapted(std::move(*best), bestError, 10 * bestError);
  found.warnings.push_back(fmt::format(
      "the estimated error is {:.2g}, above the usual 1e-9: more intervals did not lessen it", bestError));
  return found;
}

}  // namespace vinculum::bvp
