#pragma once

#include <string>
#include <vector>

#include "mechanics/document/document.h"

namespace vinculum {

/// The scalars of a scene that name a URDF or a mesh.
std::vector<Node*> fileNamesIn(Node& root);

/// The paths of those files, and of the scenes that it extends.
std::vector<std::string> filesNamedBy(const Document& scene);

}  // namespace vinculum
