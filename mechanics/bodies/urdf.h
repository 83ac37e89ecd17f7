#pragma once

#include <string>
#include <vector>

#include "mechanics/io/document.h"

namespace vinculum::bodies {

/// A robot in the words of a scene.
struct Robot {
  Node bodies, joints;                // maps, located in the URDF text
  std::vector<std::string> warnings;  // whole sentences
};

bool isUrdf(std::string_view text);

/// Puts a node and all in it at one place.
void locate(Node& node, Location location);

/// Meshes are looked for from `directory`. Refuses bad input with Error(Failure::Input).
Robot readUrdf(const std::string& text, const std::string& directory);

/// The root of the scene that a URDF text is by itself. Its `urdf` is empty, which means that very text.
Node sceneOfUrdf(const std::string& text);

/// The robot that a scene's `urdf` names, with the scene's own bodies and joints. An entry with the name of
/// one of the robot's adds to its keys, or replaces them.
Robot robotOfScene(const Document& document);

}  // namespace vinculum::bodies
