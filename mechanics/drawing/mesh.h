#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "mechanics/drawing/geometry.h"

namespace vinculum {

/// The surface in a mesh file, in the file's own axes and units.
struct Mesh {
  std::vector<Point> points;
  std::vector<std::array<int, 3>> triangles;
  Bounds bounds;

  /// As a fan of triangles.
  void addPolygon(std::span<const int> corners);
  /// Drops the triangles with a corner that is missing or not drawable, and unused points, and sets the
  /// bounds.
  void finish();
};

/// By Shape::file. One that could not be read is null or absent.
using MeshesByFile = std::map<std::string, std::shared_ptr<const Mesh>>;

}  // namespace vinculum
