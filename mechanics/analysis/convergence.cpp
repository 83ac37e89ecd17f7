#include "mechanics/analysis/convergence.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

constexpr double referenceTolerance = 1e-14;
constexpr double checkTolerance = 1e-13;
constexpr int mostLevels = 20;
constexpr int defaultStages = 2;
// An order is read only from errors this many times the reference's own.
constexpr double margin = 10;

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum = std::hypot(sum, a[i] - b[i]);
  return sum;
}

double norm(const std::vector<double>& a) {
  return distance(a, std::vector<double>(a.size()));
}

/// The first of 10, 20, 50, 100, ... that is at least `count`.
double roundCount(double count) {
  for (double decade = 10;; decade *= 10) {
    for (const double factor : {1, 2, 5}) {
      if (factor * decade >= count) return factor * decade;
    }
  }
}

std::vector<Settings> seriesOf(Settings settings, ConvergenceOptions options) {
  if (options.methods.empty()) options.methods = {settings.method};
  if (options.stages.empty()) options.stages = {settings.stages.value_or(defaultStages)};
  std::vector<Settings> series;
  for (const Method method : options.methods) {
    settings.method = method == Method::Auto ? Method::Spark : method;
    if (isExplicit(method)) {
      settings.stages.reset();
      series.push_back(settings);
      continue;
    }
    for (const int stages : options.stages) {
      settings.stages = stages;
      series.push_back(settings);
    }
  }
  return series;
}

void observeOrder(ObservedError& error, const ObservedError& previous, double floor) {
  if (std::min(error.size, previous.size) > margin * floor)
    error.order = std::log2(previous.size / error.size);
}

}  // namespace

Convergence studyConvergence(const std::shared_ptr<const System>& system, const Settings& settings,
                             const std::vector<double>& parameters, const ConvergenceOptions& options,
                             const std::function<bool(double fraction)>& keepGoing) {
  if (options.levels < 2 || options.levels > mostLevels) {
    throw Error(Failure::Input,
                fmt::format("levels = {}; it must be from 2 to {}", options.levels, mostLevels));
  }
  const double span = settings.end - settings.start;
  if (!std::isfinite(span) || span == 0)
    throw Error(Failure::Input, "a convergence study needs a finite end that is later than the start");
  std::vector<Settings> series = seriesOf(settings, options);
  for (Settings& one : series) {
    one.tolerance.reset();
    one.step = settings.step.value_or(span);
    validate(one);
  }

  // Progress counts the steps of the series, whose last level takes half of each.
  double done = 0, share = 0;
  const auto run = [&](const Settings& chosen) {
    Simulation simulation(system, chosen, parameters);
    if (keepGoing) {
      if (!keepGoing(done)) throw Error(Failure::Interrupted, "interrupted");
      simulation.onProgress(
          [&](double time) { return keepGoing(done + share * (time - settings.start) / span); });
    }
    Frame last = simulation.finish();
    return std::pair(std::move(last), simulation.summary());
  };
  const auto runTight = [&](double tolerance) {
    try {
      return run({.start = settings.start, .end = settings.end, .tolerance = tolerance});
    } catch (const Error& error) {
      if (error.failure() != Failure::Numerics) throw;
      throw Error(Failure::Numerics,
                  fmt::format("the tight run that serves as reference failed: {}", error.what()));
    }
  };

  const auto [reference, referenceSummary] = runTight(referenceTolerance);
  const Frame check = runTight(checkTolerance).first;
  const double positionFloor =
      distance(reference.position, check.position) + 1e-14 * norm(reference.position);
  const double velocityFloor =
      distance(reference.velocity, check.velocity) + 1e-14 * norm(reference.velocity);
  Convergence result{.referenceError = std::hypot(positionFloor, velocityFloor)};
  const double firstStep =
      settings.step.value_or(span / roundCount(static_cast<double>(referenceSummary.steps)));

  for (std::size_t index = 0; index < series.size(); ++index) {
    Settings& one = series[index];
    for (int level = 0; level < options.levels; ++level) {
      share = std::ldexp(1.0, level - options.levels) / static_cast<double>(series.size());
      done = static_cast<double>(index) / static_cast<double>(series.size()) + share;
      one.step = std::ldexp(firstStep, -level);
      ConvergenceRow row{.method = one.method, .stages = one.stages.value_or(0), .step = *one.step};
      try {
        const auto [last, summary] = run(one);
        row.summary = summary;
        row.position.size = distance(last.position, reference.position);
        row.velocity.size = distance(last.velocity, reference.velocity);
        row.state.size = std::hypot(row.position.size, row.velocity.size);
      } catch (const Error& error) {
        if (error.failure() != Failure::Numerics) throw;
        row.failure = error.what();
      }
      if (level > 0) {  // A failed run's errors are 0, so it yields no order.
        const ConvergenceRow& previous = result.rows.back();
        observeOrder(row.state, previous.state, result.referenceError);
        observeOrder(row.position, previous.position, positionFloor);
        observeOrder(row.velocity, previous.velocity, velocityFloor);
      }
      result.rows.push_back(row);
      if (level > 0 && row.failure.empty() && row.state.size <= margin * result.referenceError) break;
    }
  }
  return result;
}

}  // namespace vinculum
