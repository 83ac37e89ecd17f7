#include "mechanics/drawing/picking.h"

namespace vinculum {
namespace {

using Form = Drawing::Form;

/// Narrows an interval of s to where |origin + s direction| <= 1/2.
bool clip(Point origin, Point direction, double& enter, double& leave) {
  const double a = dot(direction, direction), b = dot(origin, direction), c = dot(origin, origin) - 0.25;
  if (a == 0) return c <= 0;
  const double discriminant = b * b - a * c;
  if (discriminant < 0) return false;
  enter = std::max(enter, (-b - std::sqrt(discriminant)) / a);
  leave = std::min(leave, (-b + std::sqrt(discriminant)) / a);
  return enter <= leave;
}

}  // namespace

std::optional<Hit> firstHit(const Drawing& drawing, Point origin, Point direction, double margin,
                            const std::vector<bool>& allowed) {
  std::optional<Hit> hit;
  double nearest = Bounds::far;
  for (const Drawing::Solid& drawn : drawing.solids) {
    if (drawn.shape < 0 || !allowed[drawn.shape]) continue;
    const Drawing::Solid solid = drawn.mesh ? drawn.box() : drawn;
    const Point size = solid.size + Point{2 * margin, 2 * margin, 2 * margin};
    const auto local = [&](Point p) {
      p = solid.turn.inverse()(p);
      return Point{p.x / size.x, p.y / size.y, p.z / size.z};
    };
    const Point o = local(origin - solid.at), d = local(direction);
    double enter = 0, leave = Bounds::far;
    bool inside = clip({0, 0, o.z}, {0, 0, d.z}, enter, leave);
    if (solid.form == Form::Box)
      inside = inside && clip({o.x}, {d.x}, enter, leave) && clip({o.y}, {d.y}, enter, leave);
    else if (solid.form == Form::Cylinder)
      inside = inside && clip({o.x, o.y}, {d.x, d.y}, enter, leave);
    else
      inside = inside && clip(o, d, enter, leave);
    if (!inside || enter >= nearest) continue;
    nearest = enter;
    hit = Hit{solid.shape, origin + (enter + leave) / 2 * direction};
  }
  return hit;
}

}  // namespace vinculum
