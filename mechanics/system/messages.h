#pragma once

#include <string>
#include <vector>

#include "core/ivp/control/step_failure.h"
#include "core/ivp/phases/phase.h"
#include "mechanics/system/jumps.h"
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

/// As "the contact 'floor'".
std::string nameOfSite(const System& system, int site);
Error errorOf(const ContactFailure& failure, const System& system);
/// Of any jump but a corner, which the run has met at that time.
std::string describe(const Jump& jump, double time);

std::string adviceOnAmbiguity(const System& system, int site, double time);
std::string adviceOnShares(const System& system, int site, double time);
inline constexpr const char* adviceOnEquality =
    "a force tests a velocity for being exactly 0, but does not change sign with that velocity, so the test "
    "all but "
    "never holds. For static friction, give the sliding force a factor sign() of the same velocity";

/// Refuses contacts, joints' friction and resets, for a command that cannot follow them.
void refuseSwitching(const System& system, std::string_view command);

}  // namespace vinculum
