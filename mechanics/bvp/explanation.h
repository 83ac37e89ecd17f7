#pragma once

#include <string>

#include "mechanics/bvp/boundary_scene.h"

namespace vinculum {

/// An equation scene's equations, hidden constraints and conditions, as text or as a LaTeX document.
std::string explainEquations(const Document& document, const SolveRequest& request, bool latex);

}  // namespace vinculum
