#pragma once

#include "core/bvp/scheme.h"

namespace vinculum::bvp {

Vector uniformMesh(double start, double end, int intervals);
Vector halved(const Vector& mesh);
/// With each interval that is wider cut into equal parts.
Vector noWiderThan(const Vector& mesh, double widest);
/// With so many more points, each four times closer to one end.
Vector gradedTowards(Vector mesh, bool atEnd, int points);

/// The times inside the interval at which an `if`, `abs`, `sign`, `min` or `max` of the time alone switches.
Vector breakpoints(const Problem& problem);

/// About so many equal intervals, with the breakpoints, and split where the equations change quickly with the
/// time: two meshes that both missed a narrow pulse would agree, and be wrong.
Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks);

/// The difference between the solutions on two meshes, relative to the size of each unknown and derivative.
struct Comparison {
  double largest = 0;
  Vector local;  // for each coarse interval, the part that arises in it
  Component worst{0, 0};
};
/// `sizes` is raised to the largest values seen.
Comparison compare(Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks, Jet& sizes);
Comparison compare(Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks);

/// A mesh on which the error should be spread evenly, and below the tolerance. It keeps the breakpoints, and
/// with `keepPoints` all others too.
Vector nextMesh(const Vector& mesh, const Comparison& comparison, double tolerance, int order,
                const Vector& breaks, bool keepPoints);

}  // namespace vinculum::bvp
