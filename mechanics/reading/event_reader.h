#pragma once

#include "mechanics/model/dependence.h"

namespace vinculum {

/// Whether any of the scene's events has a `set`.
bool hasResets(const Node& root);

/// Appends the scene's `events`. Every name must be declared, and the model must have its linkage.
void readEvents(const Node& root, Model& model, Dependence& dependence);

}  // namespace vinculum
