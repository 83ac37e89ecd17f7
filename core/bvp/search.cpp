#include "core/bvp/search.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bvp/guess.h"
#include "core/bvp/mesh.h"
#include "core/bvp/mesh_planner.h"
#include "core/bvp/small_unknowns.h"
#include "core/error.h"

namespace vinculum::bvp {
namespace {

using Kind = Setback::Kind;

constexpr double memoryBudget = 4e9;
// Conditions that are met to this, relative to the solution's size, are met.
constexpr double rounding = 1e-9;
// With a larger error, it is in doubt whether there is a solution.
constexpr double settledError = 1e-4;
// When no tolerance is given and the usual one cannot be met, this much is accepted with a warning.
constexpr double acceptableError = 1e-6;
// How often the mesh is given overlooked features: in all, and without halving what they change.
constexpr int mostLooks = 30, mostIdleLooks = 3;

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

Component smallestLowered(const Problem& problem, const Jet& floors) {
  return std::ranges::min(controlledComponents(problem), {}, [&](Component c) {
    return floors(c.unknown, c.derivative) > 0 ? floors(c.unknown, c.derivative) : HUGE_VAL;
  });
}

std::string nameOf(const Problem& problem, Component component) {
  return problem.graph().info(problem.system.unknowns[component.unknown].variable).name +
         std::string(component.derivative, '\'');
}

void warnIfCrowded(const Overlooked& missed, Found& found) {
  if (!missed.features.crowdedAt) return;
  found.warnings.push_back(
      fmt::format("the equations switch or peak too often to be followed beyond t = {:.6g}, so a narrow "
                  "pulse after that may have been missed; shorten the interval",
                  *missed.features.crowdedAt));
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
      timeBreaks_(featuresInTime(problem_, problem_.system.residuals).switches) {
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
  if (outcome == Outcome::Converged && lowersFloors_) {
    const double left = lowerFloors(scheme_, solved.grid, tolerance());
    if (!uncoverFaint(scheme_, solved.grid, tolerance(), monitor_))
      throw Setback{Kind::Singular, scheme_.troubleTime()};
    if (solved.grid.floors) lowered_ = smallestLowered(problem_, *solved.grid.floors);
    if (left > effort.tolerance && solved.slack == 0)
      outcome = newton(scheme_, solved.grid, effort, monitor_);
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
  Vector mesh = solved.grid.mesh;
  for (int i = 0; i < 3 && 20 * std::ssize(mesh) < maxIntervals_; ++i) mesh = halved(mesh);
  const double usual = scheme_.setGripTolerance(std::max(1e-8, 10 * solved.grip));
  const auto rest = tryOn(mesh, typedGuess(problem_));
  scheme_.setGripTolerance(usual);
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

Found Search::from(const Curve& curve, const Vector& mesh, const Vector& kept) {
  const auto attempt = [&](bool lowersFloors) {
    monitor_.stage = "solving";
    lowersFloors_ = lowersFloors;
    breaks_ = timeBreaks_;
    addBreaks(kept);
    return options_.intervals ? onFixedMesh(curve) : adaptively(curve, mesh);
  };
  lowered_.reset();
  try {
    return attempt(true);
  } catch (const Setback& setback) {
    if (!lowered_ || (setback.kind > Kind::Unresolved && setback.kind != Kind::Inaccurate)) throw;
  }
  Found found = attempt(false);
  found.warnings.push_back(
      fmt::format("do not trust {}: it is far smaller than other unknowns, and the tolerance could be met "
                  "only relative to their size, not to its own",
                  nameOf(problem_, *lowered_)));
  return found;
}

void Search::addBreaks(const Vector& times) {
  breaks_.insert(breaks_.end(), times.begin(), times.end());
  std::ranges::sort(breaks_);
}

Overlooked Search::overlooked(const Grid& grid) {
  return overlookedBy(scheme_, grid, problem_.jet(),
                      lowersFloors_ ? std::optional(tolerance()) : std::nullopt, monitor_);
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
  const Overlooked missed = overlooked(found.grid);
  warnIfCrowded(missed, found);
  if (std::isfinite(missed.error)) found.errorEstimate = std::max(estimate, missed.error);
  if (estimate <= unresolved && missed.error > std::clamp(100 * estimate, acceptableError, unresolved)) {
    found.warnings.push_back(
        fmt::format("the mesh steps over a narrow pulse or a switch near t = {:.6g}, which changes the "
                    "solution by {:.2g} times its size; use a tolerance",
                    missed.time, missed.error));
  } else if (estimate > unresolved) {
    found.warnings.push_back(
        fmt::format("do not trust {}: on twice as many intervals it changes by {:.2g} times its size; use "
                    "more intervals, or a tolerance",
                    nameOf(problem_, difference.worst), estimate));
    if (!problem_.periodic && std::ssize(problem_.conditions.equations) > scheme_.structure().differential) {
      found.warnings.back() += "; or there may be too many conditions";
    }
  } else if (sensitive) {
    found.warnings.emplace_back(sensitivityWarning);
  }
  return found;
}

// Refining would take long to find from its tails what can be read off the equations.
Search::Solved Search::withOwnFeatures(Solved solved) {
  if (!scheme_.hasMovingFeatures()) return solved;
  const Features features = scheme_.featuresAlong(solved.grid);
  const Vector mesh = withPoints(solved.grid.mesh, features.points);
  if (features.points.size() == features.switches.size() || std::ssize(mesh) > maxIntervals_) return solved;
  return tryOn(mesh, scheme_.curveOf(solved.grid)).value_or(std::move(solved));
}

Found Search::adaptively(const Curve& curve, const Vector& mesh) {
  Refined refined = refine(withOwnFeatures(solveOn(mesh, curve)));
  Overlooked missed = overlooked(refined.solved.grid);
  double least = HUGE_VAL;
  for (int look = 0, idle = 0; missed.error > std::max(tolerance(), refined.error); ++look) {
    idle = missed.error < least / 2 ? 0 : idle + 1;
    least = std::min(least, missed.error);
    Setback elusive{Kind::Elusive, missed.time, missed.error, 0, refined.solved.grid};
    if (look == mostLooks || idle == mostIdleLooks || std::ssize(missed.mesh) > maxIntervals_) throw elusive;
    addBreaks(missed.features.switches);
    try {
      refined = refine(solveOn(missed.mesh, scheme_.curveOf(refined.solved.grid)));
    } catch (const Setback& setback) {
      if (setback.kind > Kind::Unresolved || !scheme_.hasMovingFeatures()) throw;
      throw elusive;
    }
    missed = overlooked(refined.solved.grid);
  }
  const double error = std::max(refined.error, missed.error);
  Found found = acceptAdapted(std::move(refined.solved), error, 10 * std::max({tolerance(), error, 1e-11}));
  warnIfCrowded(missed, found);
  if (error > tolerance()) {
    found.warnings.push_back(fmt::format(
        "the estimated error is {:.2g}, above the usual 1e-9: more intervals did not lessen it", error));
  }
  return found;
}

// Until the solution agrees with that on the halved mesh.
Search::Refined Search::refine(Solved coarse) {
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
    if (error <= tolerance()) return {std::move(coarse), error};
    // Patience is for curves that may be no solution at all.
    if (error < settledError) monitor_.patience = std::max(monitor_.patience, 3 * monitor_.work);

    if (std::ranges::max(comparison.local) < 1e-4 * fine.mismatch && staysUnmet(coarse, fine)) {
      requireMet(fine, 0);
    }

    worstTime = coarse.grid.mesh[std::ranges::max_element(comparison.local) - comparison.local.begin()];
    const int intervals = coarse.grid.intervals();
    const bool stalls =
        bestError < settledError && error > bestError / 2 && intervals > 4 * best->grid.intervals();
    Vector next = planner.next(coarse.grid.mesh, comparison);
    if (error < 0.9 * bestError) {
      bestError = error;
      best = coarse;
    }
    if (stalls || next == coarse.grid.mesh || intervals >= maxIntervals_) break;
    if (error > 1e-2 && monitor_.isOutOfPatience()) break;
    if (static_cast<int>(next.size()) > maxIntervals_) next = thinned(next, maxIntervals_);
    std::optional<Solved> moved =
        next == fine.grid.mesh ? std::nullopt : tryOn(next, scheme_.curveOf(fine.grid));
    coarse = std::move(moved ? *moved : fine);
  }
  if (bestError > settledError)
    throw Setback{Kind::Unresolved, worstTime, bestError, coarse.grid.intervals()};
  if (options_.tolerance || bestError > acceptableError) {
    throw Setback{Kind::Inaccurate, worstTime, bestError, coarse.grid.intervals()};
  }
  return {std::move(*best), bestError};
}

}  // namespace vinculum::bvp
