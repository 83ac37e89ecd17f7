#pragma once

#include <utility>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// The overdetermined system of mixed index 2 and 3 that SPARK and EMPRK integrate (Jay; Murua):
///
///   y' = v(t, y, z)      p(t, y, z)' = f(t, y, z, ψ) + r(t, y, λ)
///   0 = g(t, y)          0 = g_t + g_y v          0 = k(t, y, z)
///
/// with ∂p/∂z regular. Beside it runs the integral of integrandF(t, y, z, ψ) + integrandR(t, y, λ).
struct MixedDae {
  std::vector<Expr> parameters;
  std::vector<Expr> y, z, lambda, psi;  // variables; y and z are equally many
  std::vector<Expr> v, p, f, r, g, k;
  /// Some k are the rates of functions of (t, y) that are to stay 0 too: (index in k, function). Their
  /// multipliers may enter f in any way, which those of g may not. Each step's end is projected on them.
  std::vector<std::pair<int, Expr>> levels;
  Expr integrandF, integrandR;
  /// A function of (t, y, z) that is evaluated after every step; with the integral it forms a balance.
  Expr monitor;
};

/// g_t + g_y v.
std::vector<Expr> hiddenConstraints(const MixedDae& dae);

}  // namespace vinculum
