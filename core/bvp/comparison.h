#pragma once

#include "core/bvp/scheme.h"

namespace vinculum::bvp {

/// The difference between the solutions on two meshes, relative to the size of each unknown and derivative.
struct Comparison {
  double largest = 0;
  Vector local;  // for each coarse interval, the part that arises in it
  Component worst{0, 0};
};
/// `sizes` is raised to the largest values seen.
Comparison compare(Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks, Jet& sizes);
Comparison compare(Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks);

}  // namespace vinculum::bvp
