#pragma once

#include <cmath>

#include "core/bvp/comparison.h"

namespace vinculum::bvp {

/// A mesh on which the error should be spread evenly, and below the tolerance. It keeps the breakpoints, and
/// with `keepPoints` all others too.
Vector nextMesh(const Vector& mesh, const Comparison& comparison, double tolerance, int order,
                const Vector& breaks, bool keepPoints);

/// Chooses one mesh after another. It spreads the error evenly, unless the last rounds show that the local
/// estimates mislead.
class MeshPlanner {
public:
  MeshPlanner(const Scheme& scheme, double tolerance, const Vector& breaks);

  /// The error of the solution on a mesh, from its comparison with that on the halves.
  double errorOf(const Comparison& comparison) const;
  Vector next(const Vector& mesh, const Comparison& comparison);

private:
  const Scheme& scheme_;
  double tolerance_;
  const Vector& breaks_;
  double widest_, lastError_ = HUGE_VAL;
  int round_ = 0, roundsWithoutProgress_ = 0, roundsWorstAtEnd_ = 0;
  bool halving_, graded_ = false;
};

}  // namespace vinculum::bvp
