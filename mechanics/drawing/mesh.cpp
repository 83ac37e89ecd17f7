#include "mechanics/drawing/mesh.h"

namespace vinculum {

void Mesh::addPolygon(std::span<const int> corners) {
  for (std::size_t i = 2; i < corners.size(); ++i)
    triangles.push_back({corners[0], corners[i - 1], corners[i]});
}

void Mesh::finish() {
  std::erase_if(triangles, [&](const std::array<int, 3>& corners) {
    return !std::ranges::all_of(
        corners, [&](int i) { return i >= 0 && i < std::ssize(points) && isDrawable(points[i]); });
  });
  std::vector<Point> used;
  std::vector<int> renumbered(points.size(), -1);
  for (std::array<int, 3>& corners : triangles)
    for (int& corner : corners) {
      if (renumbered[corner] < 0) {
        renumbered[corner] = static_cast<int>(used.size());
        bounds.add(used.emplace_back(points[corner]));
      }
      corner = renumbered[corner];
    }
  points = std::move(used);
}

}  // namespace vinculum
