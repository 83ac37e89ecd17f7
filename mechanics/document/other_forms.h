#pragma once

#include "mechanics/document/node.h"

// Other ways to write the same scene, brought to one form before scenes are merged or read.

namespace vinculum {

/// Makes each `null` an empty node, unless the scene or its base declares that word as a name.
void resolveNulls(Node& root, const Node& base);

/// Makes a map of `coordinates: [x, y]`, whose items may also be `NAME: VALUE`.
void mapListedCoordinates(Node& root);

}  // namespace vinculum
