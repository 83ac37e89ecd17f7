#pragma once

#include "core/bvp/problem.h"

namespace vinculum::bvp {

/// About so many equal intervals, with the breakpoints, and split where the equations change quickly with the
/// time: two meshes that both missed a narrow pulse would agree, and be wrong.
Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks);

}  // namespace vinculum::bvp
