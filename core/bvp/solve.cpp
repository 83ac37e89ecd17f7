#include "core/bvp/solve.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "core/bvp/guess.h"
#include "core/bvp/mesh.h"
#include "core/bvp/methods.h"
#include "core/bvp/search.h"
#include "core/error.h"

namespace vinculum::bvp {
namespace {

using Kind = Setback::Kind;

std::string counted(int count, const char* thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

int conditionCount(const Problem& problem) {
  return static_cast<int>(problem.conditions.equations.size());
}

BoundarySummary describe(const Choice& choice) {
  const Scheme& scheme = *choice.scheme;
  const auto [index, differential, algebraic] = scheme.structure();
  if (!scheme.problem().periodic && conditionCount(scheme.problem()) < differential) {
    throw Error(
        Failure::Input,
        fmt::format("too few conditions: the equations leave {} free, and there {} {}",
                    counted(differential, "constant"), conditionCount(scheme.problem()) == 1 ? "is" : "are",
                    counted(conditionCount(scheme.problem()), "condition")));
  }
  return {.method = std::string(methodNames[static_cast<int>(choice.method)]),
          .choice = choice.reason,
          .stages = scheme.stages(),
          .index = index,
          .differential = differential,
          .algebraic = algebraic};
}

// A linear problem without a guess has no size but its solution's, however small.
double usualSize(const Scheme& scheme, const Curve& guess) {
  const Problem& problem = scheme.problem();
  Jet jet = problem.jet();
  double size = 0;
  for (const double fraction : {0.0, 0.3, 0.6, 1.0}) {
    guess(std::lerp(problem.start, problem.end, fraction), jet);
    for (int i = 0; i < jet.unknowns(); ++i) size = std::max(size, std::abs(jet(i, 0)));
  }
  return size > 0 || scheme.isLinear() ? std::min(size, 1.0) : 1;
}

// Tries ever more laborious ways to a solution, and explains the most telling failure if all fail.
class Strategy {
public:
  Strategy(Scheme& scheme, const Options& options, std::vector<Curve> guesses, Monitor& monitor)
      : scheme_(scheme),
        problem_(scheme.problem()),
        options_(options),
        monitor_(monitor),
        guesses_(std::move(guesses)),
        search_(scheme, options, monitor) {}

  Found run() {
    // With least squares, rounding errors grow like a power of the number of intervals.
    const int fewest = scheme_.isOverdetermined() && scheme_.structure().index > 2 ? 3 : 10;
    if (scheme_.isLinear()) {
      // A coarse mesh may make the equations singular by chance.
      const Curve start = problem_.curves.empty()
                              ? [](double /*time*/, Jet& jet) { jet = {jet.unknowns(), jet.depth()}; }
                              : guesses_.front();
      if (!directly(start, fewest) && setback_.kind == Kind::Singular) directly(start, 23);
    } else {
      const auto each = [&](const auto& way) {
        for (std::size_t i = 0; i < guesses_.size() && !isSettled(); ++i) way(guesses_[i]);
      };
      if (problem_.isInitialValueProblem()) each([&](const Curve& guess) { byMarching(guess); });
      each([&](const Curve& guess) { directly(guess, fewest); });
      if (!options_.intervals) each([&](const Curve& guess) { directly(guess, 80); });
      if (!problem_.isInitialValueProblem()) each([&](const Curve& guess) { byDeforming(guess); });
      if (problem_.periodic && problem_.curves.empty()) each([&](const Curve& guess) { bySettling(guess); });
    }
    if (!found_) fail();
    return std::move(*found_);
  }

private:
  bool isSettled() const {
    return found_ || setback_.kind >= Kind::NotAPeriod || stoppedAt_ || monitor_.work > monitor_.patience;
  }

  bool attempt(const Curve& curve, const Vector& mesh) {
    try {
      found_ = search_.from(curve, mesh);
    } catch (const Setback& setback) {
      if (!failed_ || setback.kind > setback_.kind) setback_ = setback;
      // Some ten seconds, or for a large problem several times what the first failure took.
      if (!std::exchange(failed_, true)) monitor_.patience = std::max(2e9, 5 * monitor_.work);
    }
    return found_.has_value();
  }

  bool attempt(const Grid& grid) { return attempt(scheme_.curveOf(grid), grid.mesh); }

  Vector meshFor(const Curve& guess, int intervals) const {
    return firstMesh(problem_, guess, std::min(intervals, search_.maxIntervals()), search_.breaks());
  }

  bool directly(const Curve& guess, int intervals) {
    return attempt(guess, options_.intervals ? Vector() : meshFor(guess, intervals));
  }

  void byMarching(const Curve& guess) {
    const double tolerance = options_.intervals ? 1e-4 : std::max(search_.tolerance(), 1e-11);
    const Reached reached =
        march(scheme_, guess, {}, tolerance, stopsFor(guess), search_.maxIntervals(), monitor_);
    if (reached.grid) {
      attempt(*reached.grid);
    } else if (reached.progress > problem_.start && !scheme_.isOverdetermined() && !options_.intervals) {
      stoppedAt_ = reached;
    }
  }

  // No step may pass over a point of the first mesh, or it could pass over a pulse.
  Vector stopsFor(const Curve& guess) const {
    const Vector mesh = meshFor(guess, 4);
    return {mesh.begin() + 1, mesh.end() - 1};
  }

  void byDeforming(const Curve& guess) {
    const Reached reached =
        deform(scheme_, guess, meshFor(guess, 20), search_.breaks(), search_.maxIntervals(), monitor_);
    if (reached.grid) attempt(*reached.grid);
    if (!reached.grid && deformed_ == 0) deformed_ = reached.progress;
  }

  // Lets the transient die away, period by period.
  void bySettling(Curve curve) {
    Grid grid = scheme_.fit({problem_.start, problem_.end}, curve);
    for (int period = 1; period <= 32; ++period) {
      Reached reached = march(scheme_, curve, scheme_.lastState(grid), 1e-4, stopsFor(curve), 1000, monitor_);
      if (!reached.grid) return;
      grid = std::move(*reached.grid);
      if (period % 4 == 0 && attempt(grid)) return;
      curve = [last = scheme_.curveOf(grid), end = problem_.end](double /*time*/, Jet& jet) {
        last(end, jet);
      };
    }
  }

  [[noreturn]] void fail() const {
    const int given = conditionCount(problem_), needed = scheme_.structure().differential;
    if (!problem_.periodic && given > needed && setback_.kind == Kind::Unmet) {
      throw Error(Failure::Input,
                  fmt::format("too many conditions: the equations leave {} free, and {} cannot be met (the "
                              "nearest solution misses by {:.2g} times its size); remove {}",
                              counted(needed, "constant"), counted(given, "condition"), setback_.value,
                              given - needed));
    }
    std::string message = stoppedAt_ ? whyMarchingStopped() : whyAttemptsFailed();
    if (!problem_.periodic && given > needed) {
      message += fmt::format(". There may be too many conditions: {} given, {} needed", given, needed);
    }
    throw Error(Failure::Numerics, message);
  }

  std::string whyMarchingStopped() const {
    if (stoppedAt_->tooManySteps) {
      return fmt::format(
          "{} intervals reach only t = {:.6g}; raise `max_intervals` or the tolerance, or shorten the "
          "interval",
          search_.maxIntervals(), stoppedAt_->progress);
    }
    return fmt::format(
        "no solution beyond t = {:.6g}: it blows up there, or the equations become singular; shorten the "
        "interval",
        stoppedAt_->progress);
  }

  std::string whyAttemptsFailed() const {
    const std::string advice = problem_.curves.empty() ? "give the unknowns a `guess` nearer to the solution"
                                                       : "start the scene nearer to the motion that you seek";
    const bool linear = scheme_.isLinear();
    switch (setback_.kind) {
      case Kind::NotFinite:
        return fmt::format(
            "the equations or conditions are not finite, or change their structure, near t = {:.6g}; {}",
            setback_.time, linear ? "for a singular end, try --method interior" : advice);
      case Kind::Singular:
        return linear ? fmt::format(
                            "the equations are singular near t = {:.6g}; look for a coefficient that "
                            "vanishes there, or try --method least-squares",
                            setback_.time)
                      : fmt::format(
                            "Newton's method cannot start: at the guess, the equations are singular near t = "
                            "{:.6g}; {}",
                            setback_.time, advice);
      case Kind::Diverged:
        return fmt::format(
            "Newton's method did not converge{}; the problem may have no solution, or else {}",
            deformed_ > 0
                ? fmt::format(", and the guess could be deformed only {:.0f}% of the way towards a solution",
                              std::floor(100 * deformed_))
                : "",
            options_.intervals ? "use more intervals or " + advice : advice);
      case Kind::Unresolved:
        return fmt::format(
            "no solution was found: it does not settle as the mesh is refined to {} intervals, least of all "
            "near t = {:.6g}; there may be none, or a singularity there, or it may be too sensitive to "
            "compute",
            setback_.intervals, setback_.time);
      case Kind::Unmet:
        if (problem_.periodic && problem_.conditions.equations.empty()) {
          return fmt::format(
              "no periodic solution was found: the nearest curve fails to close by {:.2g} times its size; "
              "look for an undamped resonance, or something that drifts on from period to period{}",
              setback_.value, linear ? "" : ", or else " + advice);
        }
        return fmt::format(
            "no solution was found: the nearest curve misses the {} by {:.2g} times its size; there may be "
            "none{}",
            scheme_.isOverdetermined() ? "equations or conditions" : "conditions", setback_.value,
            linear ? "" : ", or else " + advice);
      case Kind::NotUnique:
        if (!linear) {
          return "the solution that was found is not unique: too few conditions are independent. One may "
                 "repeat another or a constraint, or a phase or a normalisation may be missing. Or it is a "
                 "trivial solution; in that case, " +
                 advice;
        }
        return std::string(scheme_.isOverdetermined() ? "there is no solution, or no single one"
                                                      : "there are infinitely many solutions") +
               ": too few conditions are independent. One may repeat another or a constraint, or the problem "
               "is at a resonance; add or change a condition";
      case Kind::NoSolution:
        return "there is no solution: the conditions leave a constant free and yet cannot all be met. One "
               "may contradict another or a constraint, or the problem is at a resonance";
      case Kind::NotAPeriod:
        return fmt::format(
            "there is no periodic solution: the equations do not repeat after {:.6g}; make the interval one "
            "period of the excitation",
            problem_.end - problem_.start);
      case Kind::Inaccurate: break;
    }
    return fmt::format(
        "the tolerance {:g} was not reached with up to {} intervals: the best estimated error was {:.2g}; "
        "try --tolerance {:.0e}, or another number of stages",
        search_.tolerance(), setback_.intervals, setback_.value, 3 * setback_.value);
  }

  Scheme& scheme_;
  const Problem& problem_;
  const Options& options_;
  Monitor& monitor_;
  std::vector<Curve> guesses_;
  Search search_;

  std::optional<Found> found_;
  bool failed_ = false;
  Setback setback_;
  std::optional<Reached> stoppedAt_;  // where marching could not go on
  double deformed_ = 0;
};

}  // namespace

Solution::Solution(std::unique_ptr<const Problem> problem, std::unique_ptr<Scheme> scheme, Grid grid,
                   BoundarySummary summary)
    : problem_(std::move(problem)),
      scheme_(std::move(scheme)),
      grid_(std::make_unique<Grid>(std::move(grid))),
      summary_(std::move(summary)) {}

Solution::Solution(Solution&&) noexcept = default;
Solution::~Solution() = default;

const std::vector<double>& Solution::mesh() const {
  return grid_->mesh;
}

Jet Solution::operator()(double time) {
  Jet jet = problem_->jet();
  scheme_->polynomialsAt(*grid_, time, jet);
  scheme_->complete(time, jet);
  return jet;
}

BoundarySummary analyse(const Problem& problem, const Options& options) {
  return describe(chooseScheme(problem, options, guessesFor(problem).front()));
}

Solution solve(Problem given, const Options& options,
               const std::function<bool(const std::string&)>& keepGoing) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point begun = Clock::now();
  auto problem = std::make_unique<Problem>(std::move(given));
  std::vector<Curve> guesses = guessesFor(*problem);
  Choice choice = chooseScheme(*problem, options, guesses.front());
  BoundarySummary summary = describe(choice);
  if (problem->usualSize == 0) problem->usualSize = usualSize(*choice.scheme, guesses.front());
  const Clock::time_point ready = Clock::now();

  Monitor monitor{keepGoing};
  Found found = Strategy(*choice.scheme, options, std::move(guesses), monitor).run();
  summary.seconds = std::chrono::duration<double>(Clock::now() - ready).count();
  summary.setupSeconds = std::chrono::duration<double>(ready - begun).count();
  summary.intervals = found.grid.intervals();
  summary.meshes = monitor.meshes;
  summary.iterations = monitor.iterations;
  summary.errorEstimate = found.errorEstimate;
  summary.largestFloquetMultiplier = found.largestFloquetMultiplier;
  summary.maxDrift = choice.scheme->drift(found.grid);
  summary.warnings = std::move(found.warnings);
  return {std::move(problem), std::move(choice.scheme), std::move(found.grid), std::move(summary)};
}

}  // namespace vinculum::bvp
