#pragma once

#include "core/bvp/problem.h"
#include "mechanics/model/scope.h"

namespace vinculum {

/// The keys of `solver`.
inline const std::vector<std::string_view> solverKeys{
    "method",   "stages",     "intervals",     "tolerance",         "max_intervals",
    "sample",   "projection", "reformulation", "baumgarte",         "points",
    "nodes",    "functional", "continuity",    "continuity_weight", "boundary_weight",
    "linearize"};

/// A scene's `interval` and `solver`, as numbers.
struct SolverSettings {
  double start = 0, end = 1;
  double sample = 0;
  bool linearize = false;
  bvp::Options options;
};

/// The changes replace the scene's keys; `intervals` displaces a `tolerance`, and the reverse.
SolverSettings readSolverSettings(const Node& root, Scope& scope, const std::vector<Override>& changes);

}  // namespace vinculum
