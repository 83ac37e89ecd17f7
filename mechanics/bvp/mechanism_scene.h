#pragma once

#include <memory>

#include "mechanics/bvp/equation_scene.h"

namespace vinculum {

std::unique_ptr<SolvedScene> solveMechanism(const Document& document, const SolveRequest& request);

ProblemOutline outlineMechanism(const Document& document, const SolveRequest& request);

}  // namespace vinculum
