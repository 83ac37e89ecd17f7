#pragma once

#include <vector>

#include "core/ivp/control/integrator.h"

namespace vinculum {

/// The switches of `base` that hold the solution from the integrator's present state on, ascending.
/// `held` are those that have held it so far, and the integrator works on base.sliding(held).
std::vector<int> findHoldingSwitches(const CompiledDae& base, const std::vector<int>& held,
                                     Integrator& integrator);

}  // namespace vinculum
