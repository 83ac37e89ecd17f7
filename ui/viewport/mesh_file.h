#pragma once

#include "mechanics/drawing/mesh.h"

namespace vinculum::ui {

/// Reads STL, OBJ or PLY, by the ending. Null if that gives no triangle. For any thread.
std::shared_ptr<const Mesh> readMesh(const std::string& file);

}  // namespace vinculum::ui
