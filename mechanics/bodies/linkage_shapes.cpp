#include <algorithm>
#include <cmath>

#include "mechanics/bodies/linkage.h"

namespace vinculum::bodies {
namespace {

using Type = Joint::Type;

constexpr std::array palette{"blue", "orange", "green", "red", "purple", "teal", "yellow", "pink"};
/// How thick a thin rod or disc is drawn, beside its length or radius.
constexpr double slenderness = 0.025;

class Painter {
public:
  Painter(const Linkage& linkage, Model& model)
      : linkage_(linkage),
        model_(model),
        graph_(*model.graph),
        holds_(linkage.bodies.size()),
        wheels_(linkage.bodies.size()) {
    for (const Joint& joint : linkage.joints) {
      if (joint.type == Type::Rolling) wheels_[joint.bodies[1]] = &joint;
      if (joint.type == Type::Gear || joint.type == Type::Rolling) continue;
      if (joint.type != Type::Planar && joint.type != Type::Blade)
        holds_[joint.bodies[0]].push_back(joint.points[0]);
      holds_[joint.bodies[1]].push_back(joint.points[1]);
    }
    for (const Spring& spring : linkage.springs) {
      for (int side = 0; side < 2; ++side) holds_[spring.bodies[side]].push_back(spring.points[side]);
    }
    for (std::size_t i = 0; i < linkage.bodies.size(); ++i) thicknesses_.push_back(thicknessOf(i));
  }

  void draw() {
    std::size_t next = 0;
    for (std::size_t i = 1; i < linkage_.bodies.size(); ++i) {
      const Body& body = linkage_.bodies[i];
      name_ = body.name;
      colour_ = !body.colour.empty() ? body.colour
                : body.anchored      ? "grey"
                                     : palette[next++ % palette.size()];
      for (const Solid& solid : body.solids) drawSolid(body, solid);
      if (body.solids.empty() && !body.anchored) drawSkeleton(i);
      if (body.trail) add(Shape::Kind::Trail, body.centre);
    }
    colour_ = "grey";
    for (const Joint& joint : linkage_.joints) drawJoint(joint);
    for (const Spring& spring : linkage_.springs) {
      name_ = spring.name;
      const Vector3 from = linkage_.bodies[spring.bodies[0]].point(spring.points[0]);
      add(Shape::Kind::Spring, from).to = from + spring.span;
    }
  }

private:
  /// Only for how thick things are drawn, which need not follow a slider.
  double value(Expr fixed) const { return model_.scope->valueOf(fixed); }
  bool isZero(Expr fixed) const { return model_.scope->isZero(fixed); }
  /// A length to draw, where 0 leaves it to the size of the scene.
  Expr sized(double length) const { return length > 0 ? graph_.constant(length) : Expr(); }

  double thicknessOf(const Solid& solid) const {
    if (solid.kind == Solid::Kind::Mesh || solid.kind == Solid::Kind::Plane) return 0;
    if (solid.size[0]) {
      const auto [least, most] =
          std::minmax({value(solid.size[0]), value(solid.size[1]), value(solid.size[2])});
      return std::clamp(least, slenderness * most, most / 4);
    }
    if (solid.kind == Solid::Kind::Sphere) return value(solid.radius) / 4;
    if (!solid.radius) return 2 * slenderness * value(solid.length);
    if (!solid.length) return 2 * slenderness * value(solid.radius);
    const auto [least, most] = std::minmax({2 * value(solid.radius), value(solid.length)});
    return std::min(least, most / 4);
  }

  /// Sets the size of the body's skeleton and pins; 0 when nothing tells.
  double thicknessOf(std::size_t index) const {
    const Body& body = linkage_.bodies[index];
    if (body.anchored) return 0;
    if (!body.solids.empty()) return thicknessOf(body.solids[0]);
    double reach = wheels_[index] != nullptr ? value(wheels_[index]->length) : 0;
    for (const Vector3& point : holds_[index]) reach = std::max(reach, value(norm(point - body.typedCentre)));
    return (body.hasInertia ? 3 : 1) * slenderness * reach;
  }

  Shape& add(Shape::Kind kind, const Vector3& at) {
    return model_.shapes.emplace_back(Shape{.kind = kind, .name = name_, .at = at, .colour = colour_});
  }

  void addRod(const Vector3& from, const Vector3& to, double radius) {
    Shape& rod = add(Shape::Kind::Rod, from);
    rod.to = to;
    rod.radius = sized(radius);
  }

  void drawSolid(const Body& body, const Solid& solid) {
    using Kind = Shape::Kind;
    constexpr std::array kinds{Kind::Box,      Kind::Sphere, Kind::Ellipsoid, Kind::Cylinder,
                               Kind::Cylinder, Kind::Rod,    Kind::Mesh,      Kind::Plane};
    if (solid.trail)
      add(Kind::Trail, body.point(solid.centre)).colour = solid.colour.empty() ? colour_ : solid.colour;
    Shape& shape = add(kinds[static_cast<int>(solid.kind)], body.point(solid.centre));
    shape.opacity = std::min(solid.opacity, 1.0);
    shape.file = solid.file;
    if (!solid.colour.empty()) shape.colour = solid.colour;
    if (shape.kind == Kind::Rod) {
      const Vector3 half = solid.length / 2 * (rotationMatrix(body.typedOrientation) * solid.axis);
      shape.at = body.point(solid.centre - half);
      shape.to = body.point(solid.centre + half);
      shape.radius = solid.radius ? solid.radius : slenderness * solid.length;
      return;
    }
    if (body.turns || shape.kind != Kind::Sphere) shape.orientation = body.orientation * solid.turn;
    shape.size = solid.size;
    shape.radius = solid.radius;
    if (shape.kind == Kind::Cylinder)
      shape.length = solid.length ? solid.length : 2 * slenderness * solid.radius;
    if (shape.kind != Kind::Box) return;
    for (Expr& side : shape.size) side = apply(Op::Select, side, side, graph_.constant(thicknessOf(solid)));
  }

  /// A body without a shape is its wheel, or rods to where it is held, or else the box with its inertia.
  void drawSkeleton(std::size_t index) {
    const Body& body = linkage_.bodies[index];
    const double thickness = thicknesses_[index];
    bool reaches = false;
    for (const Vector3& point : holds_[index]) {
      if (!body.turns || isZero(norm(point - body.typedCentre))) continue;
      addRod(body.centre, body.point(point), thickness / 2);
      reaches = true;
    }
    if (const Joint* wheel = wheels_[index]) {
      const Vector3 axle = body.planar ? constantVector(graph_, 0, 0, 1) : wheel->secondAxis;
      const Quaternion turn = axle[0] ? conjugate(body.typedOrientation) * turnFromZ(axle) : noTurn(graph_);
      drawSolid(body, {.kind = axle[0] ? Solid::Kind::Disc : Solid::Kind::Sphere,
                       .centre = wheel->points[1],
                       .turn = turn,
                       .radius = wheel->length});
    } else if (body.hasInertia && !reaches && !isZero(body.mass)) {
      const auto side = [&](int i) {
        const Expr spread = body.inertia[(i + 1) % 3][(i + 1) % 3] + body.inertia[(i + 2) % 3][(i + 2) % 3] -
                            body.inertia[i][i];
        return sqrt(apply(Op::Max, graph_.constant(0), 6 * spread / body.mass));
      };
      drawSolid(body,
                {.centre = body.typedCentre, .turn = noTurn(graph_), .size = {side(0), side(1), side(2)}});
    } else if (!isZero(body.mass)) {
      add(Shape::Kind::Sphere, body.centre).radius = sized((body.hasInertia ? 0.8 : 3) * thickness);
    }
  }

  void drawJoint(const Joint& joint) {
    name_ = joint.name;
    const Body& first = linkage_.bodies[joint.bodies[0]];
    const Body& second = linkage_.bodies[joint.bodies[1]];
    const auto [least, most] = std::minmax(thicknesses_[joint.bodies[0]], thicknesses_[joint.bodies[1]]);
    const double thickness = least > 0 ? least : most;
    const auto pin = [&](const Vector3& axis) {
      if (thickness > 0)
        addRod(joint.place - 0.8 * thickness * axis, joint.place + 0.8 * thickness * axis, 0.4 * thickness);
    };
    switch (joint.type) {
      case Type::Revolute: pin(first.direction(joint.axis)); break;
      case Type::Universal:
        pin(first.direction(joint.axis));
        pin(second.direction(joint.secondAxis));
        break;
      case Type::Spherical:
        if (thickness > 0) add(Shape::Kind::Sphere, joint.place).radius = sized(0.7 * thickness);
        if (joint.tethered >= 0)
          addRod(joint.place, linkage_.bodies[joint.bodies[joint.tethered]].centre, thickness / 2);
        break;
      case Type::Prismatic:
      case Type::Cylindrical:
        if (first.solids.empty()) addRod(first.point(joint.points[0]), joint.place, thickness / 4);
        break;
      case Type::Distance: addRod(first.point(joint.points[0]), joint.place, 0); break;
      case Type::Rope: {
        Shape& rope = add(Shape::Kind::Rope, first.point(joint.points[0]));
        rope.to = joint.place;
        rope.length = joint.length;
        break;
      }
      case Type::Blade:
      case Type::Rolling:
        if (first.anchored) add(Shape::Kind::Trail, joint.place);
        break;
      default: break;
    }
  }

  const Linkage& linkage_;
  Model& model_;
  Graph& graph_;
  std::vector<std::vector<Vector3>> holds_;  // of each body, the typed points at which it is held
  std::vector<const Joint*> wheels_;
  std::vector<double> thicknesses_;
  std::string name_, colour_;  // of the shapes to come
};

}  // namespace

void drawLinkage(const Linkage& linkage, Model& model) {
  Painter(linkage, model).draw();
}

}  // namespace vinculum::bodies
