#pragma once

#include <memory>
#include <vector>

#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/bvp/conditions.h"
#include "mechanics/bvp/solver_keys.h"
#include "mechanics/model/model.h"

namespace vinculum {

/// The top-level keys of a scene with `unknowns`.
inline const std::vector<std::string_view> equationKeys{
    "extends",  "format",    "name",     "description", "topic", "parameters", "definitions",
    "unknowns", "equations", "interval", "conditions",  "exact", "outputs",    "solver"};

/// A scene of `unknowns` and `equations`, as read.
struct EquationScene {
  /// Throws Error(Failure::Input).
  EquationScene(const Document& document, const SolveRequest& request);

  Graph graph;
  Scope scope;
  TypedConditions conditions;
  SolverSettings settings;
  bvp::Problem problem;
  std::vector<Expr> differentiated;  // what the equations take der() of
  std::vector<Expr> exact;
  std::vector<Column> columns;
};

/// What is known of a problem before it is solved.
struct ProblemOutline {
  BoundarySummary summary;
  int conditions = 0;  // besides `periodic`
  bool periodic = false;
};
ProblemOutline outlineOf(const bvp::Problem& problem, const bvp::Options& options);

std::string sceneName(const Document& document);
/// Copies the name, the description and the parameters.
void describeScene(const Document& document, Scope& scope, SolvedScene& solved);

std::unique_ptr<SolvedScene> solveEquations(const Document& document, const SolveRequest& request);

}  // namespace vinculum
