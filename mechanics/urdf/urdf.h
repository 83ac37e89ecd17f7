#pragma once

#include <string>
#include <vector>

#include "mechanics/document/document.h"

namespace vinculum::bodies {

/// A robot in the words of a scene.
struct Robot {
  Node bodies, joints;                // maps, located in the URDF text
  std::vector<std::string> warnings;  // whole sentences
};

/// Meshes are looked for from `directory`. Refuses bad input with Error(Failure::Input).
Robot readUrdf(const std::string& text, const std::string& directory);

/// The root of the scene that a URDF text is by itself. Its `urdf` is empty, which means that very text.
Node sceneOfUrdf(const std::string& text);

}  // namespace vinculum::bodies
