#pragma once

#include <span>
#include <vector>

#include "core/ivp/dae/state.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// Turns the entries of z that hold a velocity into the momenta that give it, by Newton's method.
void findMomenta(const System& system, std::span<const double> parameters, State& state,
                 const std::vector<bool>& isVelocity);

}  // namespace vinculum
