#pragma once

#include <optional>

#include "core/bvp/scheme.h"

namespace vinculum::bvp {

/// If some unknowns of a solution bulge to the other side of their chords than their typed guesses do: the
/// solution with those reflected in their chords.
std::optional<Curve> mirroredTowards(const Problem& problem, Curve solution, const Curve& guess);

}  // namespace vinculum::bvp
