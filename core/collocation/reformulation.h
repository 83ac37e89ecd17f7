#pragma once

#include <vector>

#include "core/collocation/element.h"
#include "core/collocation/variants.h"

namespace vinculum {

/// Equations F = 0 whose algebraic unknowns (multipliers) serve to keep constraints on the state.
///
/// A Lagrangian mechanism has q of order 2, λ and ψ, the residuals p' - f - r, and the constraints g, then k.
/// A Hamiltonian one has y and z of order 1 and also the residuals y' - v, and names y' = v as known.
struct ConstrainedSystem {
  ImplicitSystem dynamics;
  /// Functions of the time and the state, at the level of positions or of any derivative.
  std::vector<Expr> constraints;
  /// Highest derivatives that the residuals give as functions of the time and the state alone.
  std::vector<Expr> knownRates, knownValues;
};

/// For each constraint: itself and its time derivatives along the known rates, up to the first that holds a
/// highest derivative. So g, g', g'' for positions and k, k' for velocities; the last but one is of index 2.
/// Empty for a constraint that never comes to one.
std::vector<std::vector<Expr>> constraintLevels(const ConstrainedSystem& system);

/// A system of index 2, ready for an Element. Its unknowns are the given ones, then the stabilisers μ, then
/// the shifts φ. Its residuals are the given ones, then one for each constraint (that which its multiplier
/// keeps), then one for each μ and each φ; these last have the same index as their unknown.
struct Reformulated {
  ImplicitSystem system;
  /// For each constraint, the index of its μ among the unknowns, or -1.
  std::vector<int> stabiliser;
  /// For each φ, the index in the state of the position that it adds to. The φ end the state, in this order.
  /// A step may start with φ = 0 and end by adding φ to the positions.
  std::vector<int> shifted;
  /// For each constraint, the level of index 2 that is collocated, and that a projection must restore.
  std::vector<Expr> collocated;
};

/// The forms of Ascher and Petzold: direct (3.5), Baumgarte's (3.6) with all roots at -damping, and projected
/// invariants I (2.28) and II (3.13). The last treats constraints on velocities as the direct form does.
/// `damping` is an expression of parameters, and 1 when empty.
Reformulated reformulate(const ConstrainedSystem& system, Reformulation form, Expr damping = {});

}  // namespace vinculum
