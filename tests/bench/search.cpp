#include "tests/bench/search.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <limits>

#include "core/error.h"

namespace vinculum::bench {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
// Runs repeat until they have taken this long: briefly in the search, and longer for the winners.
constexpr double searchSeconds = 0.004, finalSeconds = 0.3;

struct Outcome {
  double seconds = infinity, error = infinity;
};

Outcome runRepeatedly(const Problem& problem, Trial& trial, double repeatSeconds) {
  Outcome outcome{.error = 0};
  const double began = cpuSeconds();
  do {
    trial.reset();
    const double before = cpuSeconds();
    trial.integrate();
    outcome.seconds = std::min(outcome.seconds, cpuSeconds() - before);
  } while (cpuSeconds() - began < repeatSeconds);
  const std::vector<Planar> positions = trial.positions();
  for (std::size_t i = 0; i < problem.reference.size(); ++i) {
    const Planar miss = positions.at(i) - problem.reference[i];
    if (!std::isfinite(std::abs(miss))) return {};
    outcome.error = std::max({outcome.error, std::abs(miss.real()), std::abs(miss.imag())});
  }
  return outcome;
}

/// An infinite outcome for a run that fails or uses up `budget`, from which its CPU time is taken.
Outcome measure(const Problem& problem, const Variant& variant, double value, double repeatSeconds,
                double& budget) {
  std::array<int, 2> channel{};
  std::fflush(nullptr);
  const pid_t child = pipe(channel.data()) == 0 ? fork() : -1;
  if (child < 0) throw Error(Failure::File, "cannot start a process");
  Outcome outcome;
  if (child == 0) {
    const int silence = open("/dev/null", O_WRONLY);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(silence, stream);
    const long microseconds = std::lround(1e6 * std::max(budget, 0.01));
    const itimerval limit{.it_value = {microseconds / 1000000, microseconds % 1000000}};
    setitimer(ITIMER_PROF, &limit, nullptr);
    try {
      outcome = runRepeatedly(problem, *variant.trial(value), repeatSeconds);
    } catch (const std::exception&) {
      std::_Exit(EXIT_FAILURE);
    }
    std::_Exit(write(channel[1], &outcome, sizeof outcome) == sizeof outcome ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  close(channel[1]);
  if (read(channel[0], &outcome, sizeof outcome) != sizeof outcome) outcome = {};
  close(channel[0]);
  rusage usage{};
  wait4(child, nullptr, 0, &usage);
  for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
    budget -= static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  }
  return outcome;
}

/// The rungs are close while runs are cheap. A step always divides the time span.
double tighter(const Problem& problem, const Variant& variant, double value, double seconds) {
  const double spacing = std::isfinite(seconds) && seconds < 0.02 ? 0.25 : 0.5;
  if (variant.knob == Variant::Knob::Tolerance) return value * std::pow(10, -spacing);
  return problem.end / std::ceil(problem.end / value * std::pow(2, spacing * spacing * 2));
}

class Search {
public:
  Search(const Problem& problem, const Contender& contender, bool verbose)
      : problem_(problem), verbose_(verbose), result_{contender.name, contender.isPeer} {}

  void climb(const Variant& variant) {
    double budget = variant.budget;
    std::optional<Rung> last;
    for (double value = variant.loosest; budget > 0 && value > tightest(variant);) {
      // A run is cut off once it is too slow to win any target.
      double allowed = std::min(budget, 0.05 + 3 * secondsToBeat(infinity));
      const double granted = allowed;
      const Outcome outcome = measure(problem_, variant, value, searchSeconds, allowed);
      budget -= granted - allowed;
      if (allowed <= 0 && !std::isfinite(outcome.seconds)) break;

      const char* knob = variant.knob == Variant::Knob::Step ? "step" : "tolerance";
      const Rung rung{
          &variant,
          value,
          {fmt::format("{}, {} {:.3g}", variant.label, knob, value), outcome.seconds, outcome.error}};
      if (verbose_) {
        fmt::print(stderr, "  {:<46} {:>10.4f} ms  error {:.1e}\n", rung.run.setting, 1e3 * outcome.seconds,
                   outcome.error);
      }
      if (std::isfinite(outcome.error)) result_.runs.push_back(rung.run);
      const double confirmed = last ? std::max(last->run.error, outcome.error) : infinity;
      if (last) offer(*last, confirmed);
      last = rung;
      const bool pending = secondsToBeat(confirmed) > secondsToBeat(outcome.error);
      if (confirmed <= targets.back()) break;
      if (!pending && std::isfinite(outcome.seconds) && outcome.seconds > 1.5 * secondsToBeat(confirmed))
        break;
      value = tighter(problem_, variant, value, outcome.seconds);
    }
    if (last) offer(*last, last->run.error);
  }

  Result finish() {
    for (std::size_t i = 0; i < targets.size(); ++i) {
      if (!winners_[i]) continue;
      auto [variant, value, run] = *winners_[i];
      double budget = 5 * finalSeconds;
      if (run.seconds < 2 * finalSeconds) {
        run.seconds = std::min(run.seconds, measure(problem_, *variant, value, finalSeconds, budget).seconds);
      }
      result_.best[i] = run;
      result_.runs.push_back(run);
    }
    return result_;
  }

private:
  struct Rung {
    const Variant* variant;
    double value;
    Measurement run;
  };

  double tightest(const Variant& variant) const {
    return variant.knob == Variant::Knob::Step ? 1e-7 * problem_.end : 2e-15;
  }

  /// The slowest winner among the targets that this error misses.
  double secondsToBeat(double error) const {
    double seconds = 0;
    for (std::size_t i = 0; i < targets.size(); ++i) {
      if (error > targets[i]) seconds = std::max(seconds, winners_[i] ? winners_[i]->run.seconds : infinity);
    }
    return seconds;
  }

  void offer(const Rung& rung, double error) {
    for (std::size_t i = 0; i < targets.size(); ++i) {
      if (error <= targets[i] && (!winners_[i] || rung.run.seconds < winners_[i]->run.seconds))
        winners_[i] = rung;
    }
  }

  const Problem& problem_;
  bool verbose_;
  Result result_;
  std::array<std::optional<Rung>, targets.size()> winners_;
};

}  // namespace

double cpuSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

Result search(const Problem& problem, const Contender& contender, bool verbose) {
  const std::vector<Variant> variants = contender.variants(problem);
  Search state(problem, contender, verbose);
  for (const Variant& variant : variants) state.climb(variant);
  return state.finish();
}

}  // namespace vinculum::bench
