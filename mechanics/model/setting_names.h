#pragma once

#include <string_view>
#include <vector>

#include "core/ivp/dae/settings.h"

namespace vinculum {

/// The words of the scene format, in the order of each enum.
inline const std::vector<std::string_view> methodNames{"auto",  "spark", "emprk", "gauss",
                                                       "radau", "rk4",   "euler"};
inline const std::vector<std::string_view> projectionNames{"full", "velocity", "position", "none"};
inline const std::vector<std::string_view> reformulationNames{"direct", "baumgarte", "invariants-1",
                                                              "invariants-2"};

}  // namespace vinculum
