#pragma once

#include <string>
#include <vector>

#include "core/ivp/control/step_failure.h"
#include "mechanics/system/system.h"

namespace vinculum {

inline constexpr const char* undefinedAdvice =
    "look for a division by zero, a square root or logarithm of a negative number, or a distance of exactly "
    "zero";

/// "a, b and c", cut short when there are many.
std::string firstFew(const std::vector<std::string>& items);

/// Holonomic constraints, then nonholonomic ones, then initial rates.
const Constraint& constraintAt(const Model& model, int index);
/// "the constraints 'a' and 'b'".
std::string constraintNames(const Model& model, const std::vector<int>& indices);

std::string adviceOnEnergyError(const System& system, const Settings& settings);

/// The time, the likely cause and what to try.
std::string describe(const StepFailure& failure, const System& system, const Settings& settings);

}  // namespace vinculum
