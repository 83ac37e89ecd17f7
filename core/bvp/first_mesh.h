#pragma once

#include "core/bvp/problem.h"

namespace vinculum::bvp {

/// The times inside the interval at which an `if`, `abs`, `sign`, `min` or `max` of the time alone switches.
Vector breakpoints(const Problem& problem);

/// About so many equal intervals, with the breakpoints, and split where the equations change quickly with the
/// time: two meshes that both missed a narrow pulse would agree, and be wrong.
Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks);

}  // namespace vinculum::bvp
