#pragma once

#include <array>
#include <string>
#include <vector>

#include "mechanics/bodies/body.h"

namespace vinculum::bodies {

struct Linkage;

struct Joint {
  enum class Type {
    Fixed,
    Revolute,
    Prismatic,
    Cylindrical,
    Spherical,
    Universal,
    Planar,
    Distance,
    Gear,
    Blade,
    Rolling,
    Rope
  };

  std::string name;
  Location location;
  Type type = Type::Fixed;
  std::array<int, 2> bodies{};
  /// Typed points, one fixed in each body. For a rolling joint: any point of the plane, and the wheel's
  /// centre.
  std::array<Vector3, 2> points;
  /// Fixed in the first body: what the second turns about or slides along, or the normal of the surface.
  Vector3 axis;
  /// Fixed in the second body: a universal joint's other axis, a blade's edge, a disc's axle.
  Vector3 secondAxis;
  Expr length;  // of a distance joint or a rope; the radius of a rolling one
  /// The side, if any, that is a point mass which this ball joint keeps at a distance, as a string would.
  int tethered = -1;

  std::array<int, 2> geared{};  // the joints of a gear
  Expr ratio;

  // These may be empty.
  Expr startAngle, startDistance, givenRate, stiffness, damping;
  std::array<Expr, 2> limits;
  Expr restitution, frictionBound;
  Location rateLocation;
  bool driven = false;
  /// It cannot move alone: other joints tie its bodies together too, or it is geared.
  bool inLoop = false;
  /// It is in a loop, and has a start or a drive.
  bool walked = false;
  /// It is in no loop, and must keep its start while other joints move the bodies into place.
  bool pinned = false;

  // The rest is set by addEquations.
  Expr angle, distance;  // where it has them
  /// The coordinates, if any, that stand for them.
  int angleCoordinate = -1, distanceCoordinate = -1;
  Vector3 place;  // where it acts now
  /// Its equations in the Model. The drive's is not among them, nor one that only defines a coordinate.
  std::vector<int> holonomic, nonholonomic;
  /// Of its drive or gear; empty without one.
  Expr axialMultiplier;

  /// Along its own freedom, signed as an effort is: what its limits or its rope exert, and its dry friction.
  /// Set by addJointContacts; either may be empty.
  Expr stop, friction;
  int ropeContact = -1;  // in Model::contacts

  Expr drive, effort;  // read last, for they may use any name

  /// It acts along the line between its two points, and carries no body.
  bool spans() const { return type == Type::Distance || type == Type::Rope; }
  /// What `rate`, `drive` and `effort` refer to.
  Expr measure() const { return angle ? angle : distance; }
  Expr start() const { return angle ? startAngle : startDistance; }
  /// Of a joint that slides: not 0 if its two points were typed apart along the axis.
  Expr typedDistance() const { return dot(points[1] - points[0], axis); }
};

/// In the order of Joint::Type.
extern const std::vector<std::string_view> jointTypeNames;

/// Besides `type` and `between`.
std::vector<std::string_view> keysOf(Joint::Type type);

/// Where a ball, or a disc with this axle, touches a plane below it.
Vector3 contactPoint(const Vector3& centre, Expr radius, const Vector3& normal, const Vector3& axle);

/// A gear is completed by readGear, once all joints are known.
Joint readJoint(const Entry& entry, const Linkage& linkage, std::vector<std::string>& warnings);
void readGear(const Entry& entry, const Linkage& linkage, Joint& gear);

/// Appends the joint's constraints, but for its drive. The joints of a gear come before it.
void addEquations(Joint& joint, const Linkage& linkage, Model& model);

/// The torque or force along the joint's own freedom: that of its drive, effort, spring and damper.
Expr axialEffort(const Joint& joint, Graph& graph);
/// What an effort along the joint's freedom does to its second body.
Wrench axialWrench(const Joint& joint, const Linkage& linkage, Expr effort);
/// What the joint does to its second body, about Joint::place.
Wrench reactionOf(const Joint& joint, const Linkage& linkage, const Model& model);

}  // namespace vinculum::bodies
