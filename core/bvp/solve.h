#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/bvp/problem.h"
#include "core/bvp/summary.h"

namespace vinculum::bvp {

class Scheme;
struct Grid;

/// A solved problem, for one thread at a time. The problem's graph must outlive it.
class Solution {
public:
  Solution(std::unique_ptr<const Problem> problem, std::unique_ptr<Scheme> scheme, Grid grid,
           BoundarySummary summary);
  Solution(Solution&&) noexcept;
  ~Solution();

  const Problem& problem() const { return *problem_; }
  const std::vector<double>& mesh() const;
  const BoundarySummary& summary() const { return summary_; }

  /// Each unknown and its derivatives up to its order. At a mesh point, what jumps is taken from the right.
  Jet operator()(double time);

private:
  std::unique_ptr<const Problem> problem_;
  std::unique_ptr<Scheme> scheme_;
  std::unique_ptr<Grid> grid_;
  BoundarySummary summary_;
};

/// Throws Error(Failure::Input) for options that do not suit and for a wrong number of conditions, and
/// Error(Failure::Numerics) when no solution, or no single one, is found. `keepGoing` is called often;
/// returning false throws Error(Failure::Interrupted).
Solution solve(Problem problem, const Options& options,
               const std::function<bool(const std::string& stage)>& keepGoing = {});

/// The method and the structure, without solving. Throws as solve does for what is wrong with the input.
BoundarySummary analyse(const Problem& problem, const Options& options);

/// The first time at which one of these functions of the time and the unknowns jumps with the time.
std::optional<double> firstJump(Solution& solution, const std::vector<Expr>& functions);

/// Adds the errors against functions of time, one for each unknown or else empty, to a summary.
void measureErrors(Solution& solution, const std::vector<Expr>& exact, BoundarySummary& summary);

}  // namespace vinculum::bvp
