#include "mechanics/bodies/touch.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace vinculum::bodies {
namespace {

/// A rim that lies flat stands on these. Their polygon reaches to within 1% of its radius.
constexpr int pointsRoundRim = 24;

Expr clamped(Expr value, Expr bound) {
  return apply(Op::Min, apply(Op::Max, value, -bound), bound);
}

Expr isPositive(Expr value) {
  return apply(Op::Less, value.graph().constant(0), value);
}

Vector3 either(Expr condition, const Vector3& a, const Vector3& b) {
  return {apply(Op::Select, condition, a[0], b[0]), apply(Op::Select, condition, a[1], b[1]),
          apply(Op::Select, condition, a[2], b[2])};
}

/// A smoothNorm that is exactly 0 for the null vector.
Expr exactAtZero(Expr smooth) {
  return smooth - smoothRoot(smooth.graph().constant(0));
}

/// A solid where its body has taken it.
class Posed {
public:
  explicit Posed(const Part& part)
      : body(part.body),
        solid(part.solid),
        centre(body.centre + body.direction(solid.centre - body.typedCentre)),
        radius(solid.radius ? solid.radius : body.mass.graph().constant(0)),
        halfLength(solid.length ? solid.length / 2 : body.mass.graph().constant(0)) {}

  /// Its own x, y and z in the typed pose.
  Matrix3 typedAxes() const { return transposed(rotationMatrix(body.typedOrientation * solid.turn)); }
  /// Of a round solid or a plane.
  Vector3 typedAxis() const { return rotationMatrix(body.typedOrientation) * solid.axis; }
  Vector3 axis() const { return body.direction(typedAxis()); }
  /// Where the point is that was typed this far from its centre.
  Vector3 at(const Vector3& typedOffset) const {
    return body.centre + body.direction(solid.centre - body.typedCentre + typedOffset);
  }

  const Body& body;
  const Solid& solid;
  Vector3 centre;
  Expr radius, halfLength;
};

/// The plane is the first of the pair.
class PlaneTouches {
public:
  PlaneTouches(const Entry& contact, const Posed& plane, const Posed& other)
      : contact_(contact), origin_(plane.centre), normal_(plane.axis()), other_(other) {}

  std::vector<Touch> find() {
    switch (other_.solid.kind) {
      case Solid::Kind::Sphere: addBall(other_.centre, other_.radius); break;
      case Solid::Kind::Ellipsoid: addEllipsoid(); break;
      case Solid::Kind::Box: addCorners(halfEdges()); break;
      case Solid::Kind::Rod:
        for (const Vector3& end : corners({other_.halfLength * other_.typedAxis()}))
          addBall(other_.at(end), other_.radius);
        break;
      default: addRims();
    }
    return std::move(touches_);
  }

private:
  Touch& addPoint(const Vector3& place) {
    return touches_.emplace_back(Touch{dot(normal_, place - origin_), place, normal_});
  }

  /// The nearest point of a solid that reaches so far towards the plane, along `arm`.
  Touch& addNearest(const Vector3& centre, Expr reach, const Vector3& arm) {
    return touches_.emplace_back(Touch{dot(normal_, centre - origin_) - reach, centre - arm, normal_});
  }

  void addBall(const Vector3& centre, Expr radius) { addNearest(centre, radius, radius * normal_); }

  std::vector<Vector3> halfEdges() const {
    const Matrix3 axes = other_.typedAxes();
    const Vector3& size = other_.solid.size;
    return {size[0] / 2 * axes[0], size[1] / 2 * axes[1], size[2] / 2 * axes[2]};
  }

  /// Whether the scene cannot tell apart the two ends of a typed vector.
  bool isUnseen(Vector3 typed) const {
    const Expr length = norm(typed);
    if (other_.body.planar) typed[2] = contact_.graph().constant(0);
    return contact_.vanishes(typed, length);
  }

  /// The sums of these vectors with either sign, without those that coincide.
  std::vector<Vector3> corners(const std::vector<Vector3>& halves) const {
    std::vector<Vector3> all{constantVector(contact_.graph(), 0, 0, 0)};
    for (const Vector3& half : halves) {
      if (isUnseen(half)) continue;
      std::vector<Vector3> doubled;
      for (const Vector3& corner : all) doubled.insert(doubled.end(), {corner - half, corner + half});
      all = std::move(doubled);
    }
    return all;
  }

  void addCorners(const std::vector<Vector3>& halves) {
    for (const Vector3& corner : corners(halves)) addPoint(other_.at(corner));
  }

  void addEllipsoid() {
    Vector3 arm = constantVector(contact_.graph(), 0, 0, 0), heights;
    const std::vector<Vector3> halves = halfEdges();
    for (int i = 0; i < 3; ++i) {
      const Vector3 half = other_.body.direction(halves[i]);
      heights[i] = dot(normal_, half);
      arm = arm + heights[i] * half;
    }
    const Expr reach = smoothNorm(heights);
    addNearest(other_.centre, reach, 1 / reach * arm);
  }

  void addRims() {
    const Vector3 typedAxis = other_.typedAxis(), half = other_.halfLength * typedAxis;
    const Expr radius = other_.radius, zero = contact_.graph().constant(0);
    const bool planar = other_.body.planar;
    if (contact_.isZero(radius)) return addCorners({half});
    if (planar && contact_.vanishes({zero, zero, typedAxis[2]}, zero + 1))  // seen from the side, a rectangle
      return addCorners({half, radius * cross(constantVector(contact_.graph(), 0, 0, 1), typedAxis)});

    const Vector3 axis = other_.axis(), level = cross(normal_, axis);
    const Expr tilt = smoothNorm(level);  // its sine
    for (const Vector3& end : corners({half})) {
      if (planar && isUnseen(typedAxis)) {
        addBall(other_.at(end), radius);
        continue;
      }
      Touch& nearest = addNearest(other_.at(end), radius * tilt, radius / tilt * cross(axis, level));
      if (planar) continue;  // the rim cannot lie flat
      nearest.presence = radius * exactAtZero(tilt);
      addFlatRim(end, -nearest.presence);
    }
  }

  void addFlatRim(const Vector3& end, Expr presence) {
    const auto [across, other] = perpendiculars(other_.typedAxis());
    const Vector3 centre = other_.at(end), x = other_.body.direction(other_.radius * across),
                  y = other_.body.direction(other_.radius * other);
    for (int i = 0; i < pointsRoundRim; ++i) {
      const double angle = 2 * std::numbers::pi * i / pointsRoundRim;
      Touch& touch = addPoint(centre + (std::cos(angle) * x + std::sin(angle) * y));
      touch.presence = presence;
      touch.existsAtZero = true;
    }
  }

  const Entry& contact_;
  Vector3 origin_, normal_;
  const Posed& other_;
  std::vector<Touch> touches_;
};

/// How far a point is from a solid, negative within it, and the direction in which that grows.
struct Clearance {
  Expr distance;
  Vector3 direction;
};

Clearance clearanceOfPoint(const Vector3& away, Expr radius) {
  const Expr distance = smoothNorm(away);
  return {distance - radius, 1 / distance * away};
}

Vector3 nearestOnAxis(const Posed& rod, const Vector3& point) {
  return rod.centre + clamped(dot(point - rod.centre, rod.axis()), rod.halfLength) * rod.axis();
}

/// Of a solid that lies between opposite faces, each pair given by the point's offset along their normal.
class Slabs {
public:
  void add(Expr offset, Expr bound, const Vector3& normal) {
    const Expr beyond = offset - clamped(offset, bound);
    const Clearance face{apply(Op::Max, offset, -offset) - bound,
                         either(isPositive(offset), normal, -normal)};
    if (!squares_) {
      squares_ = square(beyond);
      away_ = beyond * normal;
      nearestFace_ = face;
      return;
    }
    squares_ += square(beyond);
    away_ = away_ + beyond * normal;
    const Expr nearer = apply(Op::Less, nearestFace_.distance, face.distance);
    nearestFace_ = {apply(Op::Max, face.distance, nearestFace_.distance),
                    either(nearer, face.direction, nearestFace_.direction)};
  }

  Clearance clearance() const {
    const Expr outside = isPositive(nearestFace_.distance), distance = smoothRoot(squares_);
    return {apply(Op::Select, outside, distance, nearestFace_.distance),
            either(outside, 1 / distance * away_, nearestFace_.direction)};
  }

private:
  Expr squares_;
  Vector3 away_;
  Clearance nearestFace_;
};

/// Of a sphere, a rod, a box, a cylinder or a disc.
Clearance clearanceOf(const Posed& solid, const Vector3& point) {
  const Vector3 offset = point - solid.centre;
  if (solid.solid.kind == Solid::Kind::Sphere) return clearanceOfPoint(offset, solid.radius);
  if (solid.solid.kind == Solid::Kind::Rod)
    return clearanceOfPoint(point - nearestOnAxis(solid, point), solid.radius);
  Slabs slabs;
  if (solid.solid.kind == Solid::Kind::Box) {
    const Matrix3 axes = solid.typedAxes();
    for (int i = 0; i < 3; ++i) {
      const Vector3 axis = solid.body.direction(axes[i]);
      slabs.add(dot(offset, axis), solid.solid.size[i] / 2, axis);
    }
    return slabs.clearance();
  }
  const Vector3 axis = solid.axis();
  const Expr height = dot(offset, axis);
  const Clearance radial = clearanceOfPoint(offset - height * axis, height.graph().constant(0));
  slabs.add(height, solid.halfLength, axis);
  slabs.add(radial.distance, solid.radius, radial.direction);
  return slabs.clearance();
}

/// The ball is the second of the pair.
Touch touchOfBall(const Posed& solid, const Vector3& centre, Expr radius) {
  const auto [distance, direction] = clearanceOf(solid, centre);
  return {distance - radius, centre - radius * direction, direction};
}

Touch reversed(Touch touch) {
  touch.direction = -touch.direction;
  return touch;
}

std::vector<Touch> touchesOfRods(const Posed& first, const Posed& second) {
  std::vector<Touch> touches;
  for (const double side : {-1, 1}) {
    touches.push_back(
        touchOfBall(first, second.at(side * second.halfLength * second.typedAxis()), second.radius));
    touches.push_back(
        reversed(touchOfBall(second, first.at(side * first.halfLength * first.typedAxis()), first.radius)));
  }
  // Where the two lines pass nearest, measured along each from its middle.
  const Vector3 a = first.axis(), b = second.axis(), across = cross(a, b),
                offset = second.centre - first.centre;
  const Expr sine = smoothNorm(across);
  const Expr onFirst = dot(cross(offset, b), across) / square(sine);
  const Expr onSecond = dot(cross(offset, a), across) / square(sine);
  // As a distance between points of the rods, this gap stays true as they turn parallel, where the common
  // normal is only rounding.
  Touch inner = touchOfBall(first, second.centre + clamped(onSecond, second.halfLength) * b, second.radius);
  const auto within = [](Expr along, Expr half) { return apply(Op::Min, half - along, half + along); };
  inner.presence =
      apply(Op::Min, apply(Op::Min, within(onFirst, first.halfLength), within(onSecond, second.halfLength)),
            apply(Op::Min, first.halfLength, second.halfLength) * exactAtZero(sine));
  touches.push_back(inner);
  return touches;
}

/// The solid of the lower rank is taken first.
int rankOf(Solid::Kind kind) {
  return kind == Solid::Kind::Plane ? 0 : kind == Solid::Kind::Sphere ? 2 : 1;
}

bool canMeet(Solid::Kind first, Solid::Kind second) {
  using enum Solid::Kind;
  if (first == Mesh || second == Mesh) return false;
  return first == Plane || (second == Sphere && first != Ellipsoid) || (first == Rod && second == Rod);
}

/// Whether no point is inside it, so that a distance from it never changes sign.
bool isThin(const Entry& contact, const Posed& solid) {
  const Vector3& size = solid.solid.size;
  if (size[0]) return contact.isZero(size[0] * size[1] * size[2]);
  const bool rounded = solid.solid.kind == Solid::Kind::Sphere || solid.solid.kind == Solid::Kind::Rod;
  return contact.isZero(rounded ? solid.radius : solid.radius * solid.halfLength);
}

}  // namespace

std::vector<Touch> touchesBetween(const Entry& contact, const Part& first, const Part& second) {
  if (rankOf(first.solid.kind) > rankOf(second.solid.kind)) {
    std::vector<Touch> touches = touchesBetween(contact, second, first);
    for (Touch& touch : touches) touch = reversed(touch);
    return touches;
  }
  const Node& between = *contact.find("between");
  const auto named = [](const Part& part) {
    return fmt::format("the {} of '{}'", part.solid.kindName(), part.body.name);
  };
  if (!canMeet(first.solid.kind, second.solid.kind)) {
    contact.refuse(between,
                   fmt::format("{} cannot meet {}. A plane meets any solid but a mesh; a sphere meets a "
                               "sphere, box, cylinder, disc or rod; and a rod meets a rod",
                               named(first), named(second)));
  }
  const Posed a(first), b(second);
  if (first.solid.kind == Solid::Kind::Plane) {
    const Expr zero = contact.graph().constant(0);
    if (first.body.planar && !contact.vanishes({zero, zero, a.axis()[2]}, zero + 1))
      contact.refuse(
          between, fmt::format("in a planar scene the normal of {} must lie in the xy plane", named(first)));
    return PlaneTouches(contact, a, b).find();
  }
  const bool roundedFirst = first.solid.kind == Solid::Kind::Sphere || first.solid.kind == Solid::Kind::Rod;
  if (contact.isZero(b.radius) && isThin(contact, a)) {
    contact.refuse(
        between,
        fmt::format(
            "{} and {} are both without thickness, and would pass through each other; give {} a radius",
            named(first), named(second), roundedFirst ? "one" : "the sphere"));
  }
  if (second.solid.kind == Solid::Kind::Rod) return touchesOfRods(a, b);
  return {touchOfBall(a, b.centre, b.radius)};
}

}  // namespace vinculum::bodies
