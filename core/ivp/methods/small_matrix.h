#pragma once

#include <vector>

#include "core/quadrature/rules.h"
#include "core/simd/lanes.h"

namespace vinculum {

/// The coefficients of a method, by rows, in extended precision.
using SmallMatrix = std::vector<ExtendedVector>;

SmallMatrix product(const SmallMatrix& a, const SmallMatrix& b);
SmallMatrix inverse(SmallMatrix a);

/// Row i holds the Lagrange polynomials on the nodes, integrated `integrals` times, at points[i].
SmallMatrix basisAt(const ExtendedVector& nodes, const ExtendedVector& points, int integrals);

/// From values at the nodes to the coefficients of Legendre polynomials.
SmallMatrix legendreCoefficients(const ExtendedVector& nodes);

/// Spare lanes repeat the last row or entry, so that they always hold harmless copies.
LaneMatrix toLanes(const SmallMatrix& matrix);
Lanes toLanes(const ExtendedVector& values);

}  // namespace vinculum
