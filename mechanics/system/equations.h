#pragma once

#include <span>

#include "core/ivp/dae/mixed_dae.h"
#include "mechanics/model/model.h"

namespace vinculum {

/// The equations of motion, with the energy as the monitor and the power of all that changes it as the
/// integrand. The parameters serve only to find where the mass matrix is singular, which joins the model's
/// conditions.
MixedDae deriveEquations(Model& model, std::span<const double> parameters);

/// One member of each coordinate.
std::vector<Expr> eachCoordinate(const Model& model, Expr Coordinate::*member);

}  // namespace vinculum
