#include "ui/viewport/camera.h"

#include <numbers>

namespace vinculum::ui {
namespace {

const double slope = std::tan(Camera::viewAngle * std::numbers::pi / 360);
constexpr double margin = 1.12;

}  // namespace

double Camera::distance() const {
  return reach / slope;
}

Point Camera::right() const {
  const Point side = cross(up, from);
  if (length(side) > 1e-6) return unit(side);
  const Point any = std::abs(from.x) < 0.9 ? Point{1, 0, 0} : Point{0, 1, 0};
  return unit(any - dot(any, from) * from);
}

double Camera::pixelAt(Point point, QSizeF size) const {
  const double depth = parallel ? 1 : std::max(1e-3, 1 - dot(point - target, from) / distance());
  return 2 * reach * depth / size.height();
}

QPointF Camera::project(Point point, QSizeF size) const {
  const double pixel = pixelAt(point, size);
  return {size.width() / 2 + dot(point - target, right()) / pixel,
          size.height() / 2 - dot(point - target, top()) / pixel};
}

Point Camera::unproject(QPointF pixel, Point level, QSizeF size) const {
  const Point across = (pixel.x() - size.width() / 2) * right() + (size.height() / 2 - pixel.y()) * top();
  return target + dot(level - target, from) * from + pixelAt(level, size) * across;
}

void Camera::fit(const Bounds& bounds, double aspect) {
  target = bounds.centre();
  const Point x = right(), y = top();
  // Perspective makes the near side larger, so the middle of the picture is found by iteration.
  for (int pass = 0; pass < 3; ++pass) {
    double needed = 0;
    for (int i = 0; i < 8; ++i) {
      const Point corner = bounds.corner(i) - target;
      const double across = margin * std::max(std::abs(dot(corner, x)) / aspect, std::abs(dot(corner, y)));
      needed = std::max(needed, across + (parallel ? 0 : slope * dot(corner, from)));
    }
    reach = needed > 0 && std::isfinite(needed) ? needed : 1;
    if (parallel || pass == 2 || bounds.empty()) return;
    Bounds seen;
    for (int i = 0; i < 8; ++i) {
      const QPointF place = project(bounds.corner(i), {2, 2});
      seen.add(Point{place.x() - 1, 1 - place.y()});
    }
    target = target + reach * (seen.centre().x * x + seen.centre().y * y);
  }
}

void Camera::orbit(double sideways, double upwards) {
  constexpr double steepest = 1.55;
  const double elevation = std::asin(std::clamp(dot(from, up), -1.0, 1.0));
  const double rise = std::clamp(elevation + upwards, -steepest, steepest) - elevation;
  from = unit((Turn::about(up, sideways) * Turn::about(right(), -rise))(from));
  parallel = false;
}

}  // namespace vinculum::ui
