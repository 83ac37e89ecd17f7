#pragma once

#include <vector>

#include "core/bvp/problem.h"

namespace vinculum::bvp {

/// Curves to start from, the likeliest first. Unknowns without a guess get a line through what the conditions
/// say of them, then zero, then a curve that is positive and has no symmetry.
std::vector<Curve> guessesFor(const Problem& problem);

/// What the scene itself gives, and zero for the other unknowns.
Curve typedGuess(const Problem& problem);

/// Whether guesses are typed, and meet the equations and conditions but for rounding errors.
bool isMetByGuess(const Problem& problem);

}  // namespace vinculum::bvp
