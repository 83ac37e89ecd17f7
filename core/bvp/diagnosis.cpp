#include "core/bvp/diagnosis.h"

#include <fmt/format.h>

#include <cmath>

#include "core/bvp/guess.h"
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

class Diagnosis {
public:
  Diagnosis(const Failures& failures, const Scheme& scheme, const Options& options, const Search& search)
      : scheme_(scheme),
        problem_(scheme.problem()),
        options_(options),
        search_(search),
        setback_(failures.setback),
        stoppedAt_(failures.stoppedAt),
        deformed_(failures.deformed) {}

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
    if (setback_.kind != Kind::Inaccurate && isMetByGuess(problem_)) {
      message = std::string(
                    "the guess meets the equations and conditions, but could not be confirmed as the only "
                    "such solution: it may be one of many, or too sensitive to compute, or the equations may "
                    "be singular along it") +
                (scheme_.isOverdetermined() ? "" : "; try --method least-squares");
    } else if (!problem_.periodic && given > needed) {
      message += fmt::format(". There may be too many conditions: {} given, {} needed", given, needed);
    }
    throw Error(Failure::Numerics, message);
  }

private:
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
            "near t = {:.6g}; there may be none, or a singularity or too thin a layer there, or it may be "
            "too sensitive to compute. Raise `max_intervals` to search for longer{}",
            setback_.intervals, setback_.time, linear ? "" : ", or " + advice);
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
            scheme_.isOverdetermined() ? ", or the equations differ too much in size for least squares" +
                                             (linear ? "" : ", or else " + advice)
            : linear ? ""
                     : ", or else " + advice);
      case Kind::Elusive:
        return fmt::format(
            "no solution was found: the equations have a narrow pulse or a switch near t = {:.6g} that no "
            "mesh could follow; widen it, smooth it with tanh, or {}",
            setback_.time, linear ? "raise `max_intervals`" : advice);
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
        return std::string(scheme_.isOverdetermined()
                               ? "no solution was found, or no single one"
                               : "there are infinitely many solutions, but for rounding errors") +
               ": too few conditions are independent. One may repeat another or a constraint, or the problem "
               "is at a resonance; add or change a condition";
      case Kind::NoSolution:
        return fmt::format(
            "no solution was found: the conditions leave a constant free and yet cannot all be met. One may "
            "contradict another or a constraint, or the problem is at a resonance, or too sensitive to "
            "compute. Or it has a layer {}",
            options_.intervals || scheme_.isOverdetermined() ? "too thin for this mesh"
                                                             : "thinner than 1e-13 of the interval");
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

  const Scheme& scheme_;
  const Problem& problem_;
  const Options& options_;
  const Search& search_;
  const Setback& setback_;
  const std::optional<Reached>& stoppedAt_;
  double deformed_;
};

}  // namespace

void requireEnoughConditions(const Scheme& scheme) {
  const int given = conditionCount(scheme.problem()), needed = scheme.structure().differential;
  if (scheme.problem().periodic || given >= needed) return;
  throw Error(Failure::Input, fmt::format("too few conditions: the equations leave {} free, and there {} {}",
                                          counted(needed, "constant"), given == 1 ? "is" : "are",
                                          counted(given, "condition")));
}

void failWith(const Failures& failures, const Scheme& scheme, const Options& options, const Search& search) {
  Diagnosis(failures, scheme, options, search).fail();
}

}  // namespace vinculum::bvp
