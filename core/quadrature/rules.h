#pragma once

#include <vector>

namespace vinculum {

/// Coefficients are computed in extended precision and rounded once, by their user.
using Extended = long double;
using ExtendedVector = std::vector<Extended>;

/// A rule on [0, 1], with ascending nodes.
struct QuadratureRule {
  ExtendedVector nodes;
  ExtendedVector weights;
};

QuadratureRule gaussRule(int points);
/// The last node is 1.
QuadratureRule radauRule(int points);
/// At least two points; the first node is 0 and the last is 1.
QuadratureRule lobattoRule(int points);

/// The Legendre polynomial of [0, 1] that is 1 at 1.
Extended legendre(int degree, Extended x);

/// Each Lagrange polynomial on the nodes, integrated `integrals` times from 0, at x.
ExtendedVector lagrangeBasis(const ExtendedVector& nodes, Extended x, int integrals = 0);

}  // namespace vinculum
