#pragma once

#include <istream>

#include "mechanics/drawing/mesh.h"

namespace vinculum {

/// Turk's polygon file format, as text or in either byte order. Empty if the file is cut short or is no PLY.
/// VTK 9.1 has a reader too, but such a file crashes it.
Mesh readPly(std::istream& file);

}  // namespace vinculum
