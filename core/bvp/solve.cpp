#include "core/bvp/solve.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "core/bvp/diagnosis.h"
#include "core/bvp/guess.h"
#include "core/bvp/methods.h"
#include "core/bvp/strategy.h"

namespace vinculum::bvp {
namespace {

BoundarySummary describe(const Choice& choice) {
  const Scheme& scheme = *choice.scheme;
  requireEnoughConditions(scheme);
  const auto [index, differential, algebraic] = scheme.structure();
  return {.method = std::string(methodNames[static_cast<int>(choice.method)]),
          .choice = choice.reason,
          .stages = scheme.stages(),
          .index = index,
          .differential = differential,
          .algebraic = algebraic};
}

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
  choice.scheme->floors().takeSizesFrom(guesses.front(), choice.scheme->isLinear());
  const Clock::time_point ready = Clock::now();

  Monitor monitor{keepGoing};
  Found found = findSolution(*choice.scheme, options, std::move(guesses), monitor);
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
