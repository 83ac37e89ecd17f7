#pragma once

#include <string>
#include <utility>
#include <vector>

#include "mechanics/model/model.h"

namespace vinculum {

/// The points among quantities that are named like `x1`, `y1`, `z1` or `bob.x`, `bob.y`. One of y and z may
/// be missing.
std::vector<Vector3> pointsByName(const std::vector<std::pair<std::string, Expr>>& quantities);

/// Gives shapes to a model whose scene says nothing of how it looks.
void addDefaultView(Model& model);

}  // namespace vinculum
