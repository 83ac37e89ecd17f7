#pragma once

#include <string>
#include <vector>

#include "mechanics/bodies/entry.h"
#include "mechanics/bodies/solid.h"
#include "mechanics/model/model.h"

namespace vinculum::bodies {

/// A force, and a torque about a point that the context names. In world axes.
struct Wrench {
  Vector3 force, torque;
};

/// A rigid body or a point mass. "Typed" points and vectors are in world axes, in the pose that the scene
/// gives; the body takes them along as it moves.
struct Body {
  std::string name;
  Location location;
  bool planar = false;
  bool anchored = false;  // the ground, or part of it
  /// It has coordinates for its orientation: a point mass needs none unless something holds it off centre.
  bool turns = false;

  Expr mass;
  Matrix3 inertia;  // about the centre of mass, in body axes
  bool hasInertia = false;
  Vector3 typedCentre;
  Quaternion typedOrientation;
  Expr typedAngle;                   // about z, with its whole revolutions
  Vector3 givenVelocity, givenSpin;  // entries that the user left out are empty
  Location velocityLocation, spinLocation;
  std::vector<Solid> solids;
  std::string colour;
  bool trail = false;

  // The rest is set by addCoordinates.
  int firstCoordinate = 0;
  std::vector<Expr> positions, velocities;  // the variables: the centre's, then the orientation's
  Vector3 centre, velocity, spin;           // spin is the angular velocity in world axes
  Quaternion orientation;
  Expr angle;  // about z, in a planar scene
  /// Takes a typed vector v to rotation * (toLocal * v).
  Matrix3 rotation, toLocal;

  int centreCoordinates() const { return anchored ? 0 : planar ? 2 : 3; }

  /// Where a typed vector points now.
  Vector3 direction(const Vector3& typed) const { return rotation * (toLocal * typed); }
  /// Where a typed point is now.
  Vector3 point(const Vector3& typed) const;
  /// The velocity of the body's material at a place in the world.
  Vector3 velocityAt(const Vector3& place) const;
  /// The turn since the typed pose.
  Quaternion displacement() const;

  Expr kineticEnergy() const;
  /// The wrench about the centre that does the same work as these forces on the body's coordinates.
  Wrench wrenchOf(const std::vector<Expr>& generalised) const;
  /// The reverse.
  std::vector<Expr> generalisedForces(const Wrench& aboutCentre) const;
};

Body groundBody(Graph& graph, bool planar);
Body readBody(const Entry& entry, bool planar, std::vector<std::string>& warnings);

/// Appends the body's coordinates, with the constraint that keeps a quaternion a unit.
void addCoordinates(Body& body, Model& model);

}  // namespace vinculum::bodies
