#pragma once

#include <span>

#include "core/ivp/dae/mixed_dae.h"
#include "mechanics/model/model.h"

namespace vinculum {

/// The equations of motion, with the energy as the monitor and the power of all that changes it as the
/// integrand. The parameters serve only to find where the mass matrix is singular, which joins the model's
/// conditions.
MixedDae deriveEquations(Model& model, std::span<const double> parameters);

/// The f and integrandF of those equations, with the multipliers in the applied forces set to 0. Both are
/// left empty if the forces use none.
void removeReactions(const Model& model, const MixedDae& dae, std::vector<Expr>& f, Expr& integrandF);

/// One member of each coordinate.
std::vector<Expr> eachCoordinate(const Model& model, Expr Coordinate::*member);

}  // namespace vinculum
