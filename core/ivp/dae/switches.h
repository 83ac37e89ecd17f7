#pragma once

#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// Gives x - y and y - x one form. Returns -1 if that changed the sign, else 1.
double normalise(Expr& function);

/// The functions at whose change of sign the expressions have a kink, each once and in that form.
std::vector<Expr> findSwitches(std::span<const Expr> expressions);

}  // namespace vinculum
