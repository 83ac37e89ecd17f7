#pragma once

#include <string_view>

#include "mechanics/drawing/mesh.h"

namespace vinculum {

/// Reads STL, OBJ or PLY, by the ending. Throws Error with the cause, also if there is no triangle. VTK 9.1
/// has readers too, but a byte-order mark or a file that is cut short crashes them.
Mesh readMesh(const std::string& path);
Mesh meshFromBytes(std::string_view bytes, std::string_view ending);

}  // namespace vinculum
