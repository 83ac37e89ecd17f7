#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/linear/decompositions.h"
#include "mechanics/bodies/body.h"
#include "mechanics/model/colours.h"

namespace vinculum::bodies {
namespace {

/// A flat plate's moments, typed to three or four digits, may overstep the triangle inequality by this much.
constexpr double typedRounding = 1e-3;

/// Why no body has the tensor with these nine entries; empty if one could.
std::string faultOfInertia(std::span<const double> entries) {
  Matrix tensor(3, 3);
  std::copy_n(entries.begin(), 9, tensor.values().begin());
  const std::vector<double> moments = symmetricEigensystem(tensor).values;
  if (moments[2] - moments[1] - moments[0] <= typedRounding * std::abs(moments[2])) return {};
  const bool negative = moments[0] < -typedRounding * std::abs(moments[2]);
  return fmt::format("no body has this inertia: its principal moments are {:.6g}, {:.6g} and {:.6g}, but {}",
                     moments[0], moments[1], moments[2],
                     negative ? "none can be negative" : "none can exceed the sum of the other two");
}

void refuseImpossibleInertia(const Entry& entry, const Node& given, const Matrix3& inertia) {
  std::vector<Expr> entries;
  for (const Vector3& row : inertia) entries.insert(entries.end(), row.begin(), row.end());
  if (entry.scope().decide(entries, [](auto values) { return faultOfInertia(values).empty(); })) return;
  std::vector<double> values;
  for (const Expr one : entries) values.push_back(entry.scope().valueOf(one));
  entry.refuse(given, faultOfInertia(values));
}

Matrix3 readInertia(const Entry& entry, const Node& given, bool planar) {
  if (given.isScalar()) {
    const Expr moment = entry.notNegative(given, "inertia");
    return diagonalMatrix({moment, moment, moment});
  }
  const std::size_t count = given.children.size();
  if (!given.isList() || (count != 3 && count != 6)) {
    entry.refuse(given,
                 "the inertia is [xx, yy, zz], [xx, yy, zz, xy, xz, yz], or one number for every axis");
  }
  const auto at = [&](std::size_t i) {
    return i < count ? entry.number(given.children[i]) : entry.graph().constant(0);
  };
  const Matrix3 inertia{Vector3{at(0), at(3), at(4)}, Vector3{at(3), at(1), at(5)},
                        Vector3{at(4), at(5), at(2)}};
  if (planar && count == 3 && at(0).isZero() && at(1).isZero()) {
    entry.notNegative(given.children[2], "inertia");
  } else {
    refuseImpossibleInertia(entry, given, inertia);
  }
  return inertia;
}

bool isOnlyDrawn(const Solid& solid) {
  return solid.mass && solid.mass.isZero();
}

/// The mass of each solid: its own, or by the density, or its share by volume of the body's.
std::vector<Expr> solidMasses(const Entry& entry, const Body& body, std::vector<std::string>& warnings) {
  const Node* density = entry.find("density");
  std::vector<Expr> masses;
  if (body.mass && std::ranges::count_if(body.solids, isOnlyDrawn) + 1 == std::ssize(body.solids)) {
    for (const Solid& solid : body.solids) masses.push_back(solid.mass ? solid.mass : body.mass);
    return masses;
  }
  Expr volume = entry.graph().constant(0);
  for (const Solid& solid : body.solids) {
    if (!solid.mass && !solid.volume()) {
      entry.refuse(*entry.find("shape"),
                   "a thin rod, a thin disc or a mesh has no volume to find its mass from; give each solid a "
                   "mass, or give the body its mass, position and inertia");
    }
    if (!solid.mass && !body.mass && density == nullptr) entry.need("mass", "or a 'density' for its shape");
    if (!solid.mass && entry.isZero(solid.volume())) {
      warnings.push_back(fmt::format(
          "a solid of the body '{}' has no volume, and so no mass; give it a thickness or a 'mass'",
          body.name));
    }
    masses.push_back(solid.mass ? solid.mass : solid.volume());
    if (!solid.mass && density != nullptr)
      masses.back() = masses.back() * entry.notNegative(*density, "density");
    volume += masses.back();
  }
  if (body.mass) {
    if (entry.isZero(volume))
      entry.refuse(*entry.find("shape"), "the solids have no volume to share the mass by");
    for (Expr& mass : masses) mass = body.mass * mass / volume;
  }
  return masses;
}

Vector3 centreOfSolids(const Entry& entry, const Body& body, const std::vector<Expr>& masses) {
  if (masses.size() < 2 || entry.isZero(body.mass)) return body.solids[0].centre;
  Vector3 moment = constantVector(entry.graph(), 0, 0, 0);
  for (std::size_t i = 0; i < masses.size(); ++i) moment = moment + masses[i] * body.solids[i].centre;
  return 1 / body.mass * moment;
}

Matrix3 inertiaOfSolids(const Entry& entry, const Body& body, const std::vector<Expr>& masses) {
  const Matrix3 toBody = transposed(rotationMatrix(body.typedOrientation));
  Matrix3 inertia = diagonalMatrix(constantVector(entry.graph(), 0, 0, 0));
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const Solid& solid = body.solids[i];
    if (masses[i].isZero()) continue;
    if (solid.kind == Solid::Kind::Mesh) entry.need("inertia", "because a mesh is only drawn");
    const Vector3 arm = toBody * (solid.centre - body.typedCentre);
    const Expr far = dot(arm, arm);
    inertia = inertia + masses[i] * (solid.gyration() + diagonalMatrix({far, far, far}) + outer(-arm, arm));
  }
  return inertia;
}

void refuseShapeOffCentre(const Entry& entry, const Body& body, const std::vector<Expr>& masses) {
  if (entry.isZero(body.mass)) return;
  const Vector3 centre = centreOfSolids(entry, body, masses);
  const Matrix3& inertia = body.inertia;
  const Expr size = sqrt((inertia[0][0] + inertia[1][1] + inertia[2][2]) / body.mass);
  if (centre == body.typedCentre || !entry.isAbove(norm(centre - body.typedCentre) - 1e-6 * size, 0)) return;
  entry.refuse(
      fmt::format("its position is {}, but its shape has its centre of mass at {}; make that the position, "
                  "or give the inertia",
                  entry.text(body.typedCentre), entry.text(centre)));
}

/// Whatever of the mass, the centre and the inertia is not given comes from the solids.
void readMassProperties(const Entry& entry, Body& body, std::vector<std::string>& warnings) {
  const Node* mass = body.solids.empty() ? &entry.need("mass", "which may be 0") : entry.find("mass");
  const Node* inertia = entry.find("inertia");
  const auto anySolid = [&](auto test) { return std::any_of(body.solids.begin(), body.solids.end(), test); };
  if (mass != nullptr && (entry.find("density") != nullptr ||
                          anySolid([](const Solid& s) { return s.mass && !isOnlyDrawn(s); }))) {
    entry.refuse(*mass, "give the mass once: for the body, as a density, or for each of its solids");
  }
  const bool findsCentre =
      entry.find("position") == nullptr && anySolid([](const Solid& s) { return s.placed; });
  body.mass = mass != nullptr ? entry.notNegative(*mass, "mass") : Expr();
  const bool weighsSolids = !body.solids.empty() && !(body.mass && body.mass.isZero()) &&
                            (mass == nullptr || inertia == nullptr || findsCentre);
  const std::vector<Expr> masses = weighsSolids ? solidMasses(entry, body, warnings) : std::vector<Expr>();
  if (mass == nullptr) {
    body.mass = entry.graph().constant(0);
    for (const Expr part : masses) body.mass += part;
  }
  if (findsCentre) body.typedCentre = centreOfSolids(entry, body, masses);
  body.inertia =
      inertia != nullptr ? readInertia(entry, *inertia, body.planar) : inertiaOfSolids(entry, body, masses);
  if (inertia == nullptr && weighsSolids) refuseShapeOffCentre(entry, body, masses);
  body.hasInertia = !entry.isZero(body.inertia[0][0] + body.inertia[1][1] + body.inertia[2][2]);
}

void readVelocities(const Entry& entry, Body& body) {
  const Expr zero = entry.graph().constant(0);
  if (const Node* given = entry.find("velocity")) {
    body.givenVelocity = entry.vector(*given);
    body.velocityLocation = given->location;
    if (body.planar && !entry.isZero(body.givenVelocity[2])) {
      entry.refuse(*given, "in a planar scene the velocity has no z");
    }
  }
  if (const Node* given = entry.find("angular_velocity")) {
    const bool aboutZ = body.planar && given->isScalar();
    body.givenSpin = aboutZ ? Vector3{zero, zero, entry.number(*given)} : entry.vector(*given);
    body.spinLocation = given->location;
    if (body.planar && !entry.isZero({body.givenSpin[0], body.givenSpin[1], zero})) {
      entry.refuse(*given, "in a planar scene the angular velocity is about z alone");
    }
  }
}

}  // namespace

Body readBody(const Entry& entry, bool planar, std::vector<std::string>& warnings) {
  entry.node().allowKeys({"mass", "density", "inertia", "position", "orientation", "velocity",
                          "angular_velocity", "shape", "fixed", "colour", "color", "trail"});
  Body body = groundBody(entry.graph(), planar);
  body.name = entry.name();
  body.location = entry.location();
  body.anchored = entry.find("fixed") != nullptr && entry.find("fixed")->boolean();
  body.trail = entry.find("trail") != nullptr && entry.find("trail")->boolean();
  if (const Node* colour = entry.find("colour")) body.colour = readColour(*colour);
  if (const Node* colour = entry.find("color")) body.colour = readColour(*colour);
  if (const Node* position = entry.find("position")) body.typedCentre = entry.vector(*position);
  if (const Node* given = entry.find("orientation")) {
    const Orientation orientation = entry.orientation(*given);
    body.typedOrientation = orientation.turn;
    body.typedAngle = orientation.planarAngle();
  }
  if (const Node* shape = entry.find("shape")) {
    body.solids = readSolids(entry, *shape, body.typedCentre, body.typedOrientation);
  }
  if (body.anchored) {
    for (const Node* moving : {entry.find("velocity"), entry.find("angular_velocity")}) {
      if (moving != nullptr) entry.refuse(*moving, "a fixed body cannot move");
    }
  } else {
    readMassProperties(entry, body, warnings);
    readVelocities(entry, body);
    body.turns = body.hasInertia;
  }
  return body;
}

}  // namespace vinculum::bodies
