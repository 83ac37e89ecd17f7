#pragma once

#include <vector>

#include "mechanics/model/model.h"

namespace vinculum {

/// Rewrites momenta as velocities, where a Hamiltonian's v = ∂H/∂p is linear in that one momentum alone. The
/// force of a nonholonomic constraint lies along ∂k/∂v, so it must be a function of velocities.
std::vector<Expr> momentaAsVelocities(const Model& model, const std::vector<Expr>& expressions);

}  // namespace vinculum
