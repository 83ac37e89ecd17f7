#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum::bvp {

/// The argument of a function that can do something sudden. While every such argument changes gently, the
/// equations do.
struct Watched {
  enum class Kind {
    Switch,  // of if, abs, sign, min or max: it acts at zero
    Step,    // of exp, tanh and the like: it acts within about 1 of zero
    Pole,    // a divisor, or the base of a power: it acts wherever it dips, at any scale
    Wave     // of a sine inside one of the others, whose samples would otherwise mislead
  };
  Expr argument;
  Kind kind = Kind::Switch;

  bool operator==(const Watched&) const = default;
};

/// Those that are not constant, each once.
std::vector<Watched> watchedIn(std::span<const Expr> functions);

/// An argument's values at equal spacing over a stretch of time, both ends included.
using Samples = std::array<double, 9>;

/// Whether something could lie unseen between the samples, given that the arguments inside this one are
/// gentle.
bool couldHide(Watched::Kind kind, const Samples& samples);

}  // namespace vinculum::bvp
