#include "mechanics/bodies/contacts.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/symbolic/calculus.h"
#include "mechanics/bodies/contact_law.h"
#include "mechanics/bodies/touch.h"

namespace vinculum::bodies {
namespace {

/// No pair of tangents is smooth for every normal. These are a fixed pair, mirrored so that they lie across
/// the normal, and fail only for one direction that no scene is likely to hold: (-0.31, -0.43, 0.85).
std::vector<Vector3> movingTangents(const Vector3& normal) {
  const Vector3 pole = normalised(constantVector(normal[0].graph(), 0.3137, 0.4271, -0.8483));
  const Vector3 mirror = normal + pole;
  const Expr factor = 2 / square(smoothNorm(mirror));
  std::vector<Vector3> tangents;
  for (const Vector3& fixed : perpendiculars(pole))
    tangents.push_back(fixed - factor * dot(mirror, fixed) * mirror);
  return tangents;
}

std::vector<Vector3> tangentsTo(const Vector3& normal, bool planar) {
  if (planar) {
    const Vector3 along = cross(normal, constantVector(normal[0].graph(), 0, 0, 1));
    return {1 / smoothNorm(along) * along};
  }
  if (!std::ranges::all_of(normal, &Expr::isFixed)) return movingTangents(normal);
  const auto [first, second] = perpendiculars(normal);
  return {first, second};
}

/// How far the body's solids reach from the origin, which is what the rounding of a gap grows with.
Expr reachOf(const Body& body) {
  Expr reach = body.mass.graph().constant(0);
  for (const Solid& solid : body.solids) {
    Expr own = norm(solid.centre);
    if (solid.size[0]) own += norm(solid.size) / 2;
    if (solid.radius) own += solid.radius;
    if (solid.length) own += solid.length / 2;
    reach = apply(Op::Max, reach, own);
  }
  return reach;
}

void addTouch(const Touch& touch, Pair& pair, const Linkage& linkage, Contact& contact) {
  const Vector3 velocity = linkage.bodies[pair.bodies[1]].velocityAt(touch.place) -
                           linkage.bodies[pair.bodies[0]].velocityAt(touch.place);
  pair.slipSpeeds.push_back(norm(cross(touch.direction, velocity)));
  ContactPoint& point = contact.addPoint(touch.gap);
  point.presence = touch.presence;
  point.existsAtZero = touch.existsAtZero;
  point.place = touch.place;
  point.direction = touch.direction;
  if (!contact.staticFriction) return;
  point.tangents = tangentsTo(touch.direction, linkage.planar);
  for (const Vector3& tangent : point.tangents) point.slip.push_back(dot(tangent, velocity));
}

ContactPoint& addStop(const Joint& joint, const char* suffix, Expr gap, Expr size, Model& model) {
  Contact& contact =
      model.contacts.emplace_back(newContact(*model.graph, joint.name + suffix, joint.location));
  contact.restitution = joint.restitution;
  contact.size = size;
  return contact.addPoint(gap);
}

}  // namespace

Pair readPair(const Entry& entry, const Linkage& linkage) {
  if (!entry.node().isMap()) entry.refuse("expected {between: [A, B], ...}");
  entry.node().allowKeys({"between", "friction", "restitution"});
  const Pair pair{linkage.between(entry)};
  for (const int index : pair.bodies) {
    if (!linkage.bodies[index].solids.empty()) continue;
    entry.refuse(
        *entry.find("between"),
        index == 0
            ? "the ground has no shape; add a body such as floor: {fixed: true, shape: {plane: {normal: z}}}"
            : fmt::format("the body '{}' has no 'shape' to touch with", linkage.bodies[index].name));
  }
  return pair;
}

void addPairContact(Pair& pair, const Entry& entry, Linkage& linkage, Model& model) {
  const Body& first = linkage.bodies[pair.bodies[0]];
  const Body& second = linkage.bodies[pair.bodies[1]];
  pair.contact = static_cast<int>(model.contacts.size());
  Contact& contact = model.contacts.emplace_back(newContact(*model.graph, entry.name(), entry.location()));
  readContactLaw(entry, contact);
  const Expr reach = apply(Op::Max, reachOf(first), reachOf(second));
  contact.size = apply(Op::Select, reach, reach, model.graph->constant(1));
  for (const Solid& a : first.solids) {
    for (const Solid& b : second.solids) {
      for (const Touch& touch : touchesBetween(entry, {first, a}, {second, b})) {
        addTouch(touch, pair, linkage, contact);
        if (++linkage.contactPoints > mostContactPoints)
          entry.refuse(fmt::format("with it the contacts pass the limit of {} points", mostContactPoints));
      }
      if (model.graph->size() > mostOperations)
        entry.refuse(fmt::format("with it the expressions pass the limit of {} operations", mostOperations));
    }
  }
}

void addJointContacts(Joint& joint, const Linkage& linkage, Model& model) {
  if (joint.type == Joint::Type::Rope) {
    joint.ropeContact = static_cast<int>(model.contacts.size());
    ContactPoint& end = addStop(joint, "", joint.length - joint.distance, joint.length, model);
    end.place = joint.place;
    end.direction =
        1 / joint.distance * (linkage.bodies[joint.bodies[0]].point(joint.points[0]) - joint.place);
    joint.stop = -end.normal;
  }
  if (const auto [low, high] = joint.limits; low) {
    // A far limit stands for none, and must not blunt the near one.
    const Expr size = apply(Op::Min, high - low, model.graph->constant(1));
    joint.stop = addStop(joint, ".lower", joint.measure() - low, size, model).normal;
    joint.stop -= addStop(joint, ".upper", high - joint.measure(), size, model).normal;
  }
  if (joint.frictionBound) {
    const Expr rate = timeDerivative(joint.measure());
    model.jointFrictions.push_back({joint.name, rate, joint.frictionBound});
    joint.friction = -(joint.frictionBound * apply(Op::Sign, rate));
  }
}

}  // namespace vinculum::bodies
