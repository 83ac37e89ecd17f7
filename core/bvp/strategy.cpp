#include "core/bvp/strategy.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bvp/continuation.h"
#include "core/bvp/first_mesh.h"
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
    std::string advice = problem_.curves.empty() ? "give the unknowns a `guess` nearer to the solution"
                                                 : "start the scene nearer to the motion that you seek";
    if (scheme_.hasMovingKinks())
      advice += ". If the equations jump with an unknown, by sign or if, smooth the jump with tanh";
    const bool linear = scheme_.isLinear();
    switch (setback_.kind) {
      case Kind::NotFinite:
        return fmt::format(
            "the equations or conditions are not finite, or change their structure, near t = {:.6g}; {}",
            setback_.time,
            linear ? "the solution may outgrow 1e308; for a singular end, try --method interior" : advice);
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
      case Kind::Sensitive:
        return "the problem is too sensitive to compute: very different curves meet it equally well, but for "
               "rounding errors. Make its layers wider, or replace a condition by one that fixes the level "
               "between them";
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
               "may contradict another or a constraint, or the problem is at a resonance, or too sensitive "
               "to compute";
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

void requireEnoughConditions(const Scheme& scheme) {
  const int given = conditionCount(scheme.problem()), needed = scheme.structure().differential;
  if (scheme.problem().periodic || given >= needed) return;
  throw Error(Failure::Input, fmt::format("too few conditions: the equations leave {} free, and there {} {}",
                                          counted(needed, "constant"), given == 1 ? "is" : "are",
                                          counted(given, "condition")));
}

Found findSolution(Scheme& scheme, const Options& options, std::vector<Curve> guesses, Monitor& monitor) {
  return Strategy(scheme, options, std::move(guesses), monitor).run();
}

}  // namespace vinculum::bvp
