#pragma once

#include "core/bvp/scheme.h"

// A rest meets many a problem's conditions, and is seldom what a guess that moves was asking for.
namespace vinculum::bvp {

/// Whether a guess moves in an unknown that the scene itself gave one for.
bool isGivenMotion(const Problem& problem, const Curve& guess);

/// Whether every unknown is constant, but for rounding.
bool isRest(const Scheme& scheme, const Grid& grid);

/// The guess, so many times as far from the rest.
Curve widened(Curve guess, Curve rest, double factor);

}  // namespace vinculum::bvp
