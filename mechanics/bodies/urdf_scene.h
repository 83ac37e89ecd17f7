#pragma once

#include "mechanics/urdf/urdf.h"

namespace vinculum::bodies {

/// The robot that a scene's `urdf` names, with the scene's own bodies and joints. An entry with the name of
/// one of the robot's adds to its keys, or replaces them.
Robot robotOfScene(const Document& document);

}  // namespace vinculum::bodies
