#include "mechanics/drawing/drawing.h"

#include <numbers>

#include "mechanics/drawing/survey.h"

namespace vinculum {
namespace {

using Form = Drawing::Form;
using Kind = Shape::Kind;
using std::numbers::pi;

void addAlong(Drawing& drawing, Form form, Point from, Point to, double radius, Colour colour,
              int shape = -1) {
  const double span = length(to - from);
  if (span > 0 && isDrawable(from) && isDrawable(to) && isDrawable({radius}))
    drawing.solids.push_back(
        {form, 0.5 * (from + to), {2 * radius, 2 * radius, span}, Turn::zTo(to - from), colour, shape});
}

/// Overlaps its neighbours a little, so that no gap opens at a bend.
void addSegment(Drawing& drawing, Point from, Point to, double radius, Colour colour) {
  const Point overlap = 0.3 * radius * unit(to - from);
  addAlong(drawing, Form::Tube, from - overlap, to + overlap, radius, colour);
}

void addMarkings(Drawing& drawing, const Drawing::Solid& solid) {
  const Colour colour = mixed(solid.colour, {255, 255, 255, solid.colour.alpha}, 0.8);
  const Point size = solid.size;
  const auto add = [&](Form form, Point markSize, Turn turn) {
    drawing.solids.push_back({form, solid.at, markSize, solid.turn * turn, colour, -1, true});
  };
  if (solid.form == Form::Cylinder) {
    const double depth = size.z + 0.002 * size.x;
    add(Form::Box, {0.9 * size.x, 0.035 * size.x, depth}, {});
    add(Form::Box, {0.035 * size.x, 0.9 * size.x, depth}, {});
  } else {
    const Point band = 1.008 * size;
    const double width = 0.05 * std::min({size.x, size.y, size.z});
    add(Form::Cylinder, {band.x, band.y, width}, {});
    add(Form::Cylinder, {band.x, band.z, width}, Turn::about({1, 0, 0}, pi / 2));
    add(Form::Cylinder, {band.z, band.y, width}, Turn::about({0, 1, 0}, pi / 2));
  }
}

Drawing::Solid solidFor(const Shape& shape, const Pose& pose, const Survey& survey) {
  const double diameter = 2 * (pose.radius > 0 ? pose.radius : survey.ballRadius);
  switch (shape.kind) {
    case Kind::Sphere: return {Form::Sphere, pose.at, {diameter, diameter, diameter}};
    case Kind::Ellipsoid: return {Form::Sphere, pose.at, pose.size};
    case Kind::Cylinder:
      return {Form::Cylinder, pose.at, {diameter, diameter, pose.length > 0 ? pose.length : 0.06 * diameter}};
    case Kind::Box: {
      // A flat side would have no normal to be lit by.
      const auto side = [&](double x) { return x != 0 ? std::abs(x) : 2 * survey.rodRadius; };
      return {Form::Box, pose.at, {side(pose.size.x), side(pose.size.y), side(pose.size.z)}};
    }
    default:
      if (!pose.mesh) return {Form::Box, pose.at, diameter * Point{0.6, 0.6, 0.6}};
      return {.form = Form::Mesh, .at = pose.at, .size = pose.size, .mesh = pose.mesh};
  }
}

/// A slack rope hangs as a parabola of its own length.
void addRope(Drawing& drawing, const Pose& rope, const Survey& survey, Colour colour) {
  constexpr int segments = 24;
  const double radius = 0.35 * survey.rodRadius;
  const Point chord = rope.to - rope.at;
  if (length(chord) > 0.9999 * rope.length)
    return addAlong(drawing, Form::Tube, rope.at, rope.to, radius, colour);
  // A little to one side, or one that hangs straight down would fold into itself.
  const Point sag = unit(0.3 * cross(unit(chord), survey.from) - survey.up);
  const auto pointAt = [&](int i, double depth) {
    const double s = static_cast<double>(i) / segments;
    return rope.at + s * chord + 4 * s * (1 - s) * depth * sag;
  };
  double depth = 0;
  for (double step = rope.length / 2; step > 1e-4 * rope.length; step /= 2) {
    double arc = 0;
    for (int i = 0; i < segments; ++i) arc += length(pointAt(i + 1, depth + step) - pointAt(i, depth + step));
    if (arc < rope.length) depth += step;
  }
  for (int i = 0; i < segments; ++i)
    addSegment(drawing, pointAt(i, depth), pointAt(i + 1, depth), radius, colour);
}

/// The part of a plane that lies beside the motion, as a slab behind it. Walls and floors end where they
/// meet.
Drawing::Solid slabFor(const Model& model, const Placement& placement, const Survey& survey, int index,
                       Colour colour) {
  const Pose& plane = placement.poses[index];
  const Turn toOwn = plane.turn.inverse();
  Bounds patch;
  for (int i = 0; i < 8; ++i) patch.add(toOwn(survey.all.corner(i) - plane.at));
  const double size = survey.all.longest(), margin = (survey.planar ? 1 : 0.12) * size;
  const double thickness = (survey.planar ? 0.02 : 0.004) * size;
  const Point depth = toOwn({0, 0, survey.planar ? 1.0 : 0.0});
  const Point wider{margin * (1 - 0.95 * std::abs(depth.x)), margin * (1 - 0.95 * std::abs(depth.y)), 0};
  patch = {patch.low - wider, patch.high + wider};
  for (std::size_t i = 0; i < model.shapes.size(); ++i) {
    if (model.shapes[i].kind != Kind::Plane) continue;
    const Point normal = toOwn(placement.poses[i].turn({0, 0, 1})),
                at = toOwn(placement.poses[i].at - plane.at);
    for (double Point::*axis : {&Point::x, &Point::y}) {
      if (std::abs(normal.*axis) < 0.05 || std::abs(normal.x * normal.y) > 1e-6) continue;
      const double edge = dot(normal, at) / normal.*axis;
      if (edge <= patch.low.*axis || edge >= patch.high.*axis) continue;
      if (normal.*axis > 0) patch.low.*axis = edge - thickness;
      if (normal.*axis < 0) patch.high.*axis = edge + thickness;
    }
  }
  patch.low.z = -thickness;
  patch.high.z = 0;
  // In space the eye may be behind a wall, and the grid shows through a floor.
  if (!survey.planar) colour.alpha = static_cast<std::uint8_t>(0.35 * colour.alpha);
  return {Form::Box, plane.at + plane.turn(patch.centre()), patch.span(), plane.turn, colour};
}

}  // namespace

Colour mixed(Colour a, Colour b, double share) {
  const auto mix = [&](double x, double y) {
    return static_cast<std::uint8_t>(std::lround(x + share * (y - x)));
  };
  return {mix(a.red, b.red), mix(a.green, b.green), mix(a.blue, b.blue), mix(a.alpha, b.alpha)};
}

Drawing::Solid Drawing::Solid::box() const {
  const auto [x, y, z] = scaled(mesh->bounds.span(), size);
  return {Form::Box, place(mesh->bounds.centre()), {std::abs(x), std::abs(y), std::abs(z)}, turn, colour,
          shape};
}

void Drawing::addRod(Point from, Point to, double radius, Colour colour, int shape) {
  addAlong(*this, Form::Cylinder, from, to, radius, colour, shape);
}

void Drawing::addSpring(Point from, Point to, double radius, Colour colour, int coils) {
  const Point span = to - from;
  const Turn turn = Turn::zTo(span);
  const int segments = 12 * coils;
  const double wire = 0.16 * radius;
  Point last = from;
  const auto lineTo = [&](Point next) {
    addSegment(*this, last, next, wire, colour);
    last = next;
  };
  lineTo(from + 0.1 * span);
  for (int i = 0; i <= segments; ++i) {
    const double angle = 2 * pi * coils * i / segments;
    lineTo(from + (0.1 + 0.8 * i / segments) * span + radius * turn({std::cos(angle), std::sin(angle), 0}));
  }
  lineTo(from + 0.9 * span);
  lineTo(to);
}

void Drawing::addArrow(Point from, Point to, double radius, Colour colour) {
  const double head = std::min(9 * radius, 0.6 * length(to - from));
  const Point neck = to - head * unit(to - from);
  addAlong(*this, Form::Tube, from, neck, std::min(radius, head / 5), colour);
  addAlong(*this, Form::Cone, neck, to, head / 3, colour);
}

void Drawing::addShapes(const Model& model, const Placement& placement, const Survey& survey,
                        const std::vector<Colour>& colours) {
  const auto springs = std::ranges::count(model.shapes, Kind::Spring, &Shape::kind);
  for (int i = 0; i < std::ssize(model.shapes); ++i) {
    const Shape& shape = model.shapes[i];
    const Pose& pose = placement.poses[i];
    const Colour colour = colours[i];
    if (colour.alpha == 0 || !isDrawable(pose.at) || !std::isfinite(pose.turn.w)) continue;
    const auto radiusOr = [&](double usual) { return pose.radius > 0 ? pose.radius : usual; };
    switch (shape.kind) {
      case Kind::Rod: addRod(pose.at, pose.to, radiusOr(survey.rodRadius), colour, i); break;
      case Kind::Arrow: addArrow(pose.at, pose.to, radiusOr(0.7 * survey.rodRadius), colour); break;
      case Kind::Spring:
        addSpring(pose.at, pose.to, radiusOr(2.2 * survey.rodRadius), colour, springs > 30 ? 2 : 6);
        break;
      case Kind::Curve:
        for (std::size_t k = 1; k < pose.points.size(); ++k)
          addSegment(*this, pose.points[k - 1], pose.points[k], radiusOr(0.4 * survey.rodRadius), colour);
        break;
      case Kind::Surface: sheets.push_back({surfaceSamples, pose.points, colour}); break;
      case Kind::Label: labels.push_back({pose.at, shape.text, colour}); break;
      case Kind::Plane: solids.push_back(slabFor(model, placement, survey, i, colour)); break;
      case Kind::Rope: addRope(*this, pose, survey, colour); break;
      case Kind::Trail: break;
      default: {
        Solid solid = solidFor(shape, pose, survey);
        if (!isDrawable(solid.size)) break;
        solid.turn = pose.turn;
        solid.colour = colour;
        solid.shape = i;
        solids.push_back(solid);
        const bool isWheel = shape.kind == Kind::Cylinder && solid.size.z < solid.size.x / 2;
        if (pose.spins && (isWheel || solid.form == Form::Sphere) && model.shapes.size() < 200)
          addMarkings(*this, solid);
      }
    }
  }
}

}  // namespace vinculum
