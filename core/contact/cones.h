#pragma once

#include <span>
#include <vector>

#include "core/linear/matrix.h"

namespace vinculum::contact {

/// With a normal N, the forces with |T| <= coefficient * N; without, those with |T| <= coefficient.
struct Cone {
  int first = 0;
  bool hasNormal = false;
  int tangents = 0;
  double coefficient = 0;

  /// Negative outside.
  double margin(std::span<const double> forces) const;
};

/// Replaces the forces by those of least norm within the cones that have the same product with `effects`.
/// Returns 0 if there are such; else how far the nearest are from it, and leaves those.
double leastForcesInCones(const std::vector<Cone>& cones, const Matrix& effects, std::vector<double>& forces);

}  // namespace vinculum::contact
