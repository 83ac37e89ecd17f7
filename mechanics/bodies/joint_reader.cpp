#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mechanics/bodies/contact_law.h"
#include "mechanics/bodies/linkage.h"

namespace vinculum::bodies {

const std::vector<std::string_view> jointTypeNames{"fixed",     "revolute",  "prismatic", "cylindrical",
                                                   "spherical", "universal", "planar",    "distance",
                                                   "gear",      "blade",     "rolling",   "rope"};

namespace {

using Type = Joint::Type;

/// Directions that are this close count as parallel or perpendicular.
constexpr double aligned = 1e-9;
/// Two directions must be this far from parallel for their cross product to mean something.
constexpr double leastSine = 1e-6;
/// By how much a direction that is typed to three or four digits may be off.
constexpr double typedAngleError = 1e-3;

class JointReader {
public:
  JointReader(const Entry& entry, const Linkage& linkage, std::vector<std::string>& warnings)
      : entry_(entry), linkage_(linkage), warnings_(warnings), z_(constantVector(entry.graph(), 0, 0, 1)) {}

  Joint read() {
    if (!entry_.node().isMap()) entry_.refuse("expected {type: ..., between: [A, B], ...}");
    joint_.name = entry_.name();
    joint_.location = entry_.location();
    joint_.type =
        static_cast<Type>(entry_.need("type", "such as revolute or prismatic").choice(jointTypeNames));
    std::vector<std::string_view> keys = keysOf(joint_.type);
    keys.insert(keys.begin(), {"type", "between"});
    entry_.node().allowKeys(keys);
    if (joint_.type == Type::Gear) return joint_;

    joint_.bodies = linkage_.between(entry_);
    readPoints();
    switch (joint_.type) {
      case Type::Revolute: readHingeAxis(); break;
      case Type::Prismatic: joint_.axis = inPlane(entry_.need("axis", "the direction of sliding")); break;
      case Type::Cylindrical:
        refuseInPlane("a revolute or a prismatic joint");
        joint_.axis = entry_.direction(entry_.need("axis", "which it turns about and slides along"));
        break;
      case Type::Universal: readUniversal(); break;
      case Type::Planar: readPlane(); break;
      case Type::Distance: readDistance(); break;
      case Type::Rope: readRope(); break;
      case Type::Blade: readBlade(); break;
      case Type::Rolling: readRolling(); break;
      default: break;
    }
    readMotion();
    readLimitsAndFriction();
    return joint_;
  }

private:
  const Body& body(int side) const { return linkage_.bodies[joint_.bodies[side]]; }

  bool leavesThePlane(const Vector3& direction) const {
    return entry_.isAbove(apply(Op::Abs, direction[2]), aligned);
  }
  bool isAlongZ(const Vector3& direction) const {
    return !entry_.isAbove(norm(cross(direction, z_)), aligned);
  }

  void refuseInPlane(const char* instead) const {
    if (!linkage_.planar) return;
    entry_.refuse(*entry_.find("type"),
                  fmt::format("a planar scene has no {} joints; use {}, or leave out 'planar'",
                              jointTypeNames[static_cast<int>(joint_.type)], instead));
  }

  /// A direction, which in a planar scene must lie in the plane.
  Vector3 inPlane(const Node& given) const {
    const Vector3 direction = entry_.direction(given);
    if (linkage_.planar && leavesThePlane(direction)) {
      entry_.refuse(given, fmt::format("in a planar scene its {} must lie in the xy plane", given.key));
    }
    return direction;
  }

  void readPoints() {
    const Type type = joint_.type;
    if (type == Type::Revolute || type == Type::Cylindrical) entry_.need("at", "a point of its axis");
    if (type == Type::Spherical || type == Type::Universal) entry_.need("at", "its centre");
    if (const Node* at = entry_.find("at")) {
      joint_.points = entry_.points(*at);
    } else if (joint_.spans()) {
      joint_.points = {body(0).typedCentre, body(1).typedCentre};
    } else {
      joint_.points.fill(body(body(1).anchored ? 0 : 1).typedCentre);
    }
  }

  void readHingeAxis() {
    if (linkage_.planar && entry_.find("axis") == nullptr) {
      joint_.axis = z_;
      return;
    }
    const Node& given = entry_.need("axis", "the direction of the hinge");
    joint_.axis = entry_.direction(given);
    if (linkage_.planar && !isAlongZ(joint_.axis)) {
      entry_.refuse(given, "in a planar scene a hinge's axis is along z");
    }
  }

  void readUniversal() {
    refuseInPlane("a revolute joint");
    const Node& axes = entry_.need("axes", "the two arms of its cross, one fixed in each body");
    if (!axes.isList() || axes.children.size() != 2) entry_.refuse(axes, "expected two directions, [A, B]");
    joint_.axis = entry_.direction(axes.children[0]);
    joint_.secondAxis = entry_.direction(axes.children[1]);
    if (entry_.isBelow(norm(cross(joint_.axis, joint_.secondAxis)), leastSine)) {
      entry_.refuse(axes, "its axes are parallel; they are the arms of the cross, not the shafts");
    }
    const Expr cosine = dot(joint_.axis, joint_.secondAxis);
    if (entry_.isAbove(apply(Op::Abs, cosine), typedAngleError)) {
      warnings_.push_back(
          fmt::format("the axes of the universal joint '{}' are {:.4g} degrees apart, not 90, and stay so",
                      joint_.name, std::acos(entry_.scope().pinnedValueOf(cosine)) * 180 / std::numbers::pi));
    }
  }

  void readPlane() {
    refuseInPlane("no joint at all");
    const Node* normal = entry_.find("normal");
    if (normal != nullptr && entry_.find("axis") != nullptr)
      entry_.refuse(*normal, "give 'axis' or 'normal', not both");
    joint_.axis =
        entry_.direction(normal != nullptr ? *normal : entry_.need("axis", "the normal of its plane"));
  }

  void readDistance() {
    const Node* length = entry_.find("length");
    if (length != nullptr && entry_.find("drive") != nullptr)
      entry_.refuse(*length, "its drive gives the length");
    if (entry_.isZero(joint_.points[1] - joint_.points[0])) {
      entry_.refuse("its two points are the same; give 'at: [P, Q]', or use a spherical joint");
    }
    joint_.length =
        length != nullptr ? entry_.positive(*length, "length") : norm(joint_.points[1] - joint_.points[0]);
  }

  void readRope() {
    const Vector3 span = joint_.points[1] - joint_.points[0];
    if (entry_.find("length") == nullptr && entry_.isZero(span))
      entry_.refuse("its two points are the same; give 'at: [P, Q]', or a 'length'");
    joint_.length =
        entry_.find("length") != nullptr ? entry_.positive(*entry_.find("length"), "length") : norm(span);
  }

  void refuseGroundSecond(const char* mover) const {
    if (!body(1).anchored) return;
    entry_.refuse(*entry_.find("between"), fmt::format("the surface comes first and the {} second: [{}, {}]",
                                                       mover, body(1).name, body(0).name));
  }

  Vector3 upwards() const {
    if (entry_.isZero(linkage_.gravity)) {
      return entry_.direction(entry_.need("normal", "because no gravity tells which way the surface faces"));
    }
    return -normalised(linkage_.gravity);
  }

  void readBlade() {
    refuseGroundSecond("blade");
    const Node* normal = entry_.find("normal");
    const Node& edge = entry_.need("direction", "along which the blade glides");
    joint_.secondAxis = inPlane(edge);
    joint_.axis = normal != nullptr ? entry_.direction(*normal) : linkage_.planar ? z_ : upwards();
    if (linkage_.planar && !isAlongZ(joint_.axis)) {
      entry_.refuse(*normal, "in a planar scene a blade glides on the xy plane, whose normal is z");
    }
    if (entry_.isBelow(norm(cross(joint_.axis, joint_.secondAxis)), leastSine)) {
      entry_.refuse(edge,
                    fmt::format("its direction is along the surface's normal, {}", entry_.text(joint_.axis)));
    }
  }

  /// The first of the second body's solids that could roll.
  const Solid* roundSolid() const {
    for (const Solid& solid : body(1).solids) {
      using Kind = Solid::Kind;
      if (solid.kind == Kind::Sphere || solid.kind == Kind::Disc || solid.kind == Kind::Cylinder)
        return &solid;
    }
    return nullptr;
  }

  void readRolling() {
    refuseGroundSecond("wheel");
    const Solid* solid = roundSolid();
    const Node* centre = entry_.find("centre") != nullptr ? entry_.find("centre") : entry_.find("center");
    joint_.points[1] = centre != nullptr  ? entry_.vector(*centre)
                       : solid != nullptr ? solid->centre
                                          : body(1).typedCentre;
    if (const Node* axle = entry_.find("axis")) {
      joint_.secondAxis = entry_.direction(*axle);
    } else if (solid != nullptr && solid->axis[0]) {
      joint_.secondAxis = rotationMatrix(body(1).typedOrientation) * solid->axis;
    }
    if (linkage_.planar) {
      if (joint_.secondAxis[0] && !isAlongZ(joint_.secondAxis)) {
        entry_.refuse(
            "in a planar scene a wheel rolls along a line, with its axle along z; for a wheel seen from "
            "above, use a blade");
      }
      joint_.secondAxis = {};
    }
    readRollingPlane(solid);
  }

  void readRollingPlane(const Solid* solid) {
    const Node* at = entry_.find("at");
    const Node* normal = entry_.find("normal");
    const Vector3& axle = joint_.secondAxis;
    Vector3 rise = joint_.points[1] - joint_.points[0];
    if (linkage_.planar) rise[2] = entry_.graph().constant(0);
    if (at != nullptr && entry_.isZero(rise))
      entry_.refuse(*at, "'at' is where it touches the plane, not its centre");
    Vector3& up = joint_.axis;
    up = normal != nullptr ? inPlane(*normal) : at != nullptr && !axle[0] ? normalised(rise) : upwards();
    if (linkage_.planar && leavesThePlane(up)) entry_.need("normal", "in the xy plane");
    if (at != nullptr && entry_.isBelow(dot(up, rise), 0)) up = -up;

    const Expr uprightness = axle[0] ? norm(cross(up, axle)) : entry_.graph().constant(1);
    if (entry_.isBelow(uprightness, leastSine)) {
      entry_.refuse(
          fmt::format("the disc lies flat: its axle is along the plane's normal, {}; give the disc an 'axis'",
                      entry_.text(up)));
    }
    if (const Node* radius = entry_.find("radius")) {
      joint_.length = entry_.positive(*radius, "radius");
    } else if (at != nullptr) {
      joint_.length = dot(up, rise) / uprightness;
    } else {
      joint_.length = solid != nullptr
                          ? solid->radius
                          : entry_.number(entry_.need("radius", "or 'at', where it touches the plane"));
    }
    if (!entry_.isAbove(joint_.length, 0)) entry_.refuse("its centre lies in the plane, so it has no radius");
    const Vector3 contact = contactPoint(joint_.points[1], joint_.length, up, axle);
    if (at == nullptr) joint_.points[0] = contact;
    if (at != nullptr && normal == nullptr && axle[0] &&
        entry_.isAbove(norm(cross(contact - joint_.points[1], rise)) / square(joint_.length),
                       typedAngleError)) {
      entry_.refuse(
          *at, fmt::format("on a level plane the disc would touch at {}; give a sloping plane its 'normal'",
                           entry_.text(contact)));
    }
  }

  void readMotion() {
    if (const Node* angle = entry_.find("angle")) joint_.startAngle = entry_.number(*angle);
    if (const Node* distance = entry_.find("distance")) joint_.startDistance = entry_.number(*distance);
    if (const Node* stiffness = entry_.find("stiffness")) joint_.stiffness = entry_.number(*stiffness);
    if (const Node* damping = entry_.find("damping")) joint_.damping = entry_.number(*damping);
    if (const Node* rate = entry_.find("rate")) {
      joint_.givenRate = entry_.number(*rate);
      joint_.rateLocation = rate->location;
    }
    joint_.driven = entry_.find("drive") != nullptr;
    for (const Node* surplus : {entry_.find("effort"), entry_.find("angle"), entry_.find("distance")}) {
      if (joint_.driven && surplus != nullptr) {
        entry_.refuse(*surplus,
                      fmt::format("its drive prescribes the motion, so it takes no '{}'", surplus->key));
      }
    }
  }

  void readLimitsAndFriction() {
    if (const Node* limits = entry_.find("limits")) {
      if (joint_.driven) entry_.refuse(*limits, "its drive prescribes the motion, so it takes no 'limits'");
      if (!limits->isList() || limits->children.size() != 2) entry_.refuse(*limits, "expected [LOW, HIGH]");
      joint_.limits = {entry_.number(limits->children[0]), entry_.number(limits->children[1])};
      if (!entry_.isAbove(joint_.limits[1] - joint_.limits[0], 0))
        entry_.refuse(*limits, "its limits are [LOW, HIGH], and LOW must be below HIGH");
    }
    joint_.restitution = readRestitution(entry_);
    if (joint_.restitution && !joint_.limits[0] && joint_.type != Type::Rope)
      entry_.need("limits", "to go with its restitution");
    if (const Node* friction = entry_.find("friction")) {
      if (friction->isMap())
        entry_.refuse(*friction, "a joint's friction is one number: its greatest torque or force");
      joint_.frictionBound = entry_.notNegative(*friction, "friction");
    }
  }

  const Entry& entry_;
  const Linkage& linkage_;
  std::vector<std::string>& warnings_;
  Vector3 z_;
  Joint joint_;
};

bool canBeGeared(const Joint& joint) {
  return joint.type == Type::Revolute || joint.type == Type::Prismatic;
}

/// The joint that a scalar names, or the one that carries the body that it names.
int findGeared(const Entry& entry, const Node& scalar, const Linkage& linkage) {
  const auto named = linkage.jointIndex.find(entry.reference(scalar));
  if (named != linkage.jointIndex.end()) {
    if (!canBeGeared(linkage.joints[named->second])) {
      entry.refuse(scalar, fmt::format("'{}' is neither a revolute nor a prismatic joint", named->first));
    }
    return named->second;
  }
  const int body = linkage.findBody(entry, scalar);
  std::vector<int> carriers;
  for (int i = 0; i < static_cast<int>(linkage.joints.size()); ++i) {
    if (canBeGeared(linkage.joints[i]) && linkage.joints[i].bodies[1] == body) carriers.push_back(i);
  }
  if (carriers.size() != 1) {
    entry.refuse(
        scalar,
        fmt::format("a gear joins two revolute or prismatic joints, and '{}' is the second body of {} of "
                    "them; name the joint",
                    linkage.bodies[body].name, carriers.size()));
  }
  return carriers[0];
}

}  // namespace

std::vector<std::string_view> keysOf(Type type) {
  switch (type) {
    case Type::Revolute:
      return {"at",        "axis",    "angle",  "rate",        "drive",   "effort",
              "stiffness", "damping", "limits", "restitution", "friction"};
    case Type::Prismatic:
      return {"at",        "axis",    "distance", "rate",        "drive",   "effort",
              "stiffness", "damping", "limits",   "restitution", "friction"};
    case Type::Cylindrical: return {"at", "axis", "angle", "distance", "rate"};
    case Type::Spherical: return {"at", "damping"};
    case Type::Universal: return {"at", "axes"};
    case Type::Planar: return {"at", "axis", "normal"};
    case Type::Distance: return {"at", "length", "drive"};
    case Type::Rope: return {"at", "length", "restitution"};
    case Type::Gear: return {"ratio"};
    case Type::Blade: return {"at", "direction", "normal"};
    case Type::Rolling: return {"at", "normal", "axis", "radius", "centre", "center"};
    default: return {"at"};
  }
}

Joint readJoint(const Entry& entry, const Linkage& linkage, std::vector<std::string>& warnings) {
  return JointReader(entry, linkage, warnings).read();
}

void readGear(const Entry& entry, const Linkage& linkage, Joint& gear) {
  const Node& between = entry.need("between", "the two joints that it couples");
  if (!between.isList() || between.children.size() != 2) entry.refuse(between, "expected two joints, [A, B]");
  for (int side = 0; side < 2; ++side) gear.geared[side] = findGeared(entry, between.children[side], linkage);
  if (gear.geared[0] == gear.geared[1]) entry.refuse(between, "it couples a joint to itself");
  gear.ratio = entry.number(entry.need("ratio", "how far the second joint moves for each unit of the first"));
  gear.bodies = {linkage.joints[gear.geared[0]].bodies[1], linkage.joints[gear.geared[1]].bodies[1]};
}

}  // namespace vinculum::bodies
