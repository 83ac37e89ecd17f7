#pragma once

#include <memory>
#include <string>

#include "core/bvp/scheme.h"

namespace vinculum::bvp {

// Each throws Unsuitable if its method does not apply. The problem must outlive the scheme. The guess says
// only where the equations are defined.

/// Ascher and Petzold, "Projected collocation for higher-order higher-index differential-algebraic
/// equations": order 2k at the mesh points for Gauss points, 2k - 1 for Radau points.
std::unique_ptr<Scheme> projectedScheme(const Problem& problem, const Options& options,
                                        const ExtendedVector& points, const Curve& guess);

/// Stöver, "Collocation methods for solving linear differential-algebraic boundary value problems": order
/// 2k - 1 at the mesh points, in every unknown.
std::unique_ptr<Scheme> regularizedScheme(const Problem& problem, int stages, const Curve& guess);

/// Hanke and März, "Towards a reliable implementation of least-squares collocation for higher index
/// differential-algebraic equations", part 2: order N - index + 1 at least.
std::unique_ptr<Scheme> leastSquaresScheme(const Problem& problem, const Options& options, int degree,
                                           const Curve& guess);

/// Dick, Koch, März and Weinmüller, "Convergence of collocation schemes for boundary value problems in
/// nonlinear index 1 DAEs with a singular point": every unknown is continuous and every equation is
/// collocated as it stands. Order k at least.
std::unique_ptr<Scheme> implicitScheme(const Problem& problem, const ExtendedVector& points,
                                       const Curve& guess);

/// Inside (0, 1).
ExtendedVector interiorPoints(Points kind, int count);

struct Choice {
  Method method = Method::Auto;
  std::string reason;  // when the options left it open
  std::unique_ptr<Scheme> scheme;
};
/// Throws Error(Failure::Input) if the options are invalid, or no method that they allow applies.
Choice chooseScheme(const Problem& problem, const Options& options, const Curve& guess);

}  // namespace vinculum::bvp
