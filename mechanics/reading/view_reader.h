#pragma once

#include "mechanics/model/model.h"

namespace vinculum {

/// Appends the shapes of the scene's `view` to the model, or those of a default view.
void readView(const Document& document, Model& model);

}  // namespace vinculum
