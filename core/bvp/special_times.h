#pragma once

#include <span>

#include "core/bvp/problem.h"

// Where the form of the equations shows that something happens, however briefly. All times are ascending.
namespace vinculum::bvp {

/// How many equal parts of the interval are looked at.
constexpr int timeSamples = 2560;

/// The times inside the interval at which an `if`, `abs`, `sign`, `min` or `max` of the time alone switches.
Vector breakpoints(const Problem& problem, std::span<const Expr> functions);

/// Where a smooth pulse could be: at each zero and extremum of what is inside a function of the time alone,
/// such as exp or cosh, or of a divisor.
Vector possiblePeaks(const Problem& problem);

/// Whether the equations hold an `if`, `abs`, `sign`, `min` or `max` of an unknown.
bool switchesWithUnknowns(const Problem& problem);

}  // namespace vinculum::bvp
