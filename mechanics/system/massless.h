#pragma once

#include <span>

#include "core/ivp/dae/mixed_dae.h"
#include "mechanics/model/model.h"

namespace vinculum {

/// Massless links and thin rods leave the mass matrix singular, though definite on the constraints. This is a
/// sum of ρ c²/2 over the velocity constraints c that touch such parts. Added to the Lagrangian it makes the
/// matrix regular, and changes neither the motion nor the multipliers. It is 0 for a regular matrix.
/// Of the system it needs only the variables, p, v, g and k. The choice joins the model's conditions.
Expr inertiaForMasslessParts(Model& model, const MixedDae& dae, std::span<const double> parameters);

}  // namespace vinculum
