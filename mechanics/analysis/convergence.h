#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mechanics/simulation/simulation.h"

namespace vinculum {

struct ConvergenceOptions {
  /// Each method runs with each number of stages; rk4 and euler run once. Empty lists take the settings' own,
  /// and failing that spark with two stages.
  std::vector<Method> methods;
  std::vector<int> stages;
  /// How many steps to try, each half the last. A series ends sooner once it is as exact as the reference.
  int levels = 6;
};

/// The distance of a run's final state from the reference's.
struct ObservedError {
  double size = 0;  // Euclidean
  /// log2 of the fall since the last step. Absent for the first, and where the reference is too coarse to
  /// tell.
  std::optional<double> order;
};

struct ConvergenceRow {
  Method method = Method::Spark;
  int stages = 0;
  double step = 0;
  std::string failure;  // the message of a run that failed; what follows is then unset
  ObservedError state, position, velocity;
  RunSummary summary;
};

struct Convergence {
  /// How far two tight runs differ. Errors near it say nothing of the method.
  double referenceError = 0;
  std::vector<ConvergenceRow> rows;  // series by series, the longest step first
};

/// Runs at settings.step and its halves, or from a step that suits the scene when that is absent. Empty
/// parameters mean the scene's own. `keepGoing` gets the fraction done; false throws
/// Error(Failure::Interrupted).
Convergence studyConvergence(const std::shared_ptr<const System>& system, const Settings& settings,
                             const std::vector<double>& parameters, const ConvergenceOptions& options,
                             const std::function<bool(double fraction)>& keepGoing = {});

}  // namespace vinculum
