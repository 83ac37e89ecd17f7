#pragma once

#include "core/bvp/problem.h"

namespace vinculum::bvp {

/// About so many equal intervals, with the breakpoints, and split where the equations or the typed guesses
/// change quickly with the time.
Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks);

/// Points that close in on each place where a layer may be: the ends, and the zeros of the equations'
/// coefficients. They suit a layer of any width.
Vector layerPoints(const Problem& problem);

}  // namespace vinculum::bvp
