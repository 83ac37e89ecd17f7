#include "mechanics/bodies/body.h"

namespace vinculum::bodies {
namespace {

Quaternion quaternionAt(const std::vector<Expr>& values) {
  return {values[3], values[4], values[5], values[6]};
}

bool isIsotropic(const Matrix3& m) {
  return m == diagonalMatrix({m[0][0], m[0][0], m[0][0]});
}

Matrix3 rotationAboutZ(Expr angle) {
  const Expr zero = angle.graph().constant(0);
  return {Vector3{cos(angle), -sin(angle), zero}, Vector3{sin(angle), cos(angle), zero},
          Vector3{zero, zero, zero + 1}};
}

}  // namespace

Vector3 Body::point(const Vector3& typed) const {
  if (anchored) return typed;
  return turns ? centre + direction(typed - typedCentre) : centre;
}

Vector3 Body::velocityAt(const Vector3& place) const {
  return velocity + cross(spin, place - centre);
}

Quaternion Body::displacement() const {
  Graph& graph = mass.graph();
  if (!turns) return noTurn(graph);
  if (planar) return turnAbout(constantVector(graph, 0, 0, 1), angle - typedAngle);
  return orientation * conjugate(typedOrientation);
}

Expr Body::kineticEnergy() const {
  const Expr ofCentre = mass / 2 * dot(velocity, velocity);
  if (!turns) return ofCentre;
  if (planar) {
    return ofCentre + turned(inertia, rotationMatrix(typedOrientation))[2][2] / 2 * square(spin[2]);
  }
  // The quaternion's length gets an inertia too. It never changes, so the motion is the same, but the mass
  // matrix is regular (Betsch and Siebert, "Rigid body dynamics in terms of quaternions", 2009).
  const Quaternion rate = quaternionAt(velocities);
  if (isIsotropic(inertia)) return ofCentre + 2 * inertia[0][0] * dot(rate, rate);
  const Quaternion half = conjugate(orientation) * rate;
  const Expr mean = (inertia[0][0] + inertia[1][1] + inertia[2][2]) / 3;
  return ofCentre + 2 * mean * square(half[0]) +
         dot(vectorPart(half), (mass.graph().constant(2) * inertia) * vectorPart(half));
}

Wrench Body::wrenchOf(const std::vector<Expr>& generalised) const {
  const Vector3 zero = constantVector(mass.graph(), 0, 0, 0);
  Wrench wrench{zero, zero};
  for (int i = 0; i < centreCoordinates(); ++i) wrench.force[i] = generalised[i];
  if (turns && planar) wrench.torque[2] = generalised[2];
  if (turns && !planar) wrench.torque = 0.5 * vectorPart(quaternionAt(generalised) * conjugate(orientation));
  return wrench;
}

std::vector<Expr> Body::generalisedForces(const Wrench& aboutCentre) const {
  std::vector<Expr> forces(aboutCentre.force.begin(), aboutCentre.force.begin() + centreCoordinates());
  if (turns && planar) forces.push_back(aboutCentre.torque[2]);
  if (turns && !planar) {
    for (const Expr entry : pure(2 * aboutCentre.torque) * orientation) forces.push_back(entry);
  }
  return forces;
}

Body groundBody(Graph& graph, bool planar) {
  const Vector3 zero = constantVector(graph, 0, 0, 0);
  Body ground{.name = "ground", .planar = planar, .anchored = true};
  ground.mass = ground.typedAngle = graph.constant(0);
  ground.inertia = diagonalMatrix(zero);
  ground.typedCentre = zero;
  ground.typedOrientation = noTurn(graph);
  return ground;
}

void addCoordinates(Body& body, Model& model) {
  Graph& graph = *model.graph;
  const auto add = [&](const char* suffix) {
    const std::string name = body.name + suffix;
    const Coordinate& coordinate = addCoordinate(model, name, body.location);
    body.positions.push_back(coordinate.position);
    body.velocities.push_back(coordinate.velocity);
    return coordinate.position;
  };
  body.firstCoordinate = static_cast<int>(model.coordinates.size());
  body.centre = body.typedCentre;
  body.velocity = body.spin = constantVector(graph, 0, 0, 0);
  body.orientation = body.typedOrientation;
  body.angle = body.typedAngle;
  body.rotation = body.toLocal = diagonalMatrix(constantVector(graph, 1, 1, 1));

  for (int i = 0; i < body.centreCoordinates(); ++i) {
    body.centre[i] = add(std::array{".x", ".y", ".z"}[i]);
    body.velocity[i] = body.velocities[i];
  }
  if (!body.turns) return;
  if (body.planar) {
    body.angle = add(".angle");
    body.spin[2] = body.velocities[2];
    body.rotation = rotationAboutZ(body.angle);
    body.toLocal = transposed(rotationAboutZ(body.typedAngle));
    body.orientation = body.displacement() * body.typedOrientation;
    return;
  }
  body.orientation = {add(".qw"), add(".qx"), add(".qy"), add(".qz")};
  body.spin = 2 * vectorPart(quaternionAt(body.velocities) * conjugate(body.orientation));
  body.rotation = rotationMatrix(body.orientation);
  body.toLocal = transposed(rotationMatrix(body.typedOrientation));
  const std::string name = body.name + ".unit_quaternion";
  model.holonomic.push_back({name, dot(body.orientation, body.orientation) - 1,
                             graph.variable("lambda(" + name + ")"), body.location});
}

}  // namespace vinculum::bodies
