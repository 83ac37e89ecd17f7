#pragma once

#include <string>

#include "mechanics/document/document.h"

namespace vinculum {

/// "#rrggbb", or an SVG colour's name in lower case. Refuses anything else, suggesting the nearest name.
std::string readColour(const Node& scalar);

}  // namespace vinculum
