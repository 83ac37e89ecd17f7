#include "mechanics/bodies/joint.h"

#include "core/symbolic/calculus.h"
#include "mechanics/bodies/linkage.h"

namespace vinculum::bodies {
namespace {

using Type = Joint::Type;

/// Each equation is scaled so that its multiplier is a force or a torque, and those of one joint are
/// independent in every pose that the joint can take.
class EquationWriter {
public:
  EquationWriter(Joint& joint, const Linkage& linkage, Model& model)
      : joint_(joint),
        model_(model),
        first_(linkage.bodies[joint.bodies[0]]),
        second_(linkage.bodies[joint.bodies[1]]),
        planar_(linkage.planar),
        base_(first_.point(joint.points[0])),
        gap_(second_.point(joint.points[1]) - base_) {
    joint.place = joint.tethered == 1 ? base_ : second_.point(joint.points[1]);
  }

  void write() {
    switch (joint_.type) {
      case Type::Fixed:
        keepPointsTogether();
        preventTurning();
        break;
      case Type::Revolute:
        keepPointsTogether();
        turnAboutAxis();
        break;
      case Type::Prismatic:
        slideAlongAxis();
        preventTurning();
        break;
      case Type::Cylindrical:
        slideAlongAxis();
        turnAboutAxis();
        break;
      case Type::Spherical: writeSpherical(); break;
      case Type::Universal:
        keepPointsTogether();
        add("twist", dot(axis(), second_.direction(joint_.secondAxis)) - dot(joint_.axis, joint_.secondAxis));
        break;
      case Type::Planar:
        add("height", dot(gap_, axis()));
        if (second_.turns || second_.anchored) preventTilting();
        break;
      case Type::Distance:
        joint_.distance = norm(gap_);
        if (!joint_.driven) keepLength(joint_.length);
        break;
      case Type::Rope: joint_.distance = smoothNorm(gap_); break;
      case Type::Blade: preventSlip("slip", cross(axis(), second_.direction(joint_.secondAxis))); break;
      case Type::Rolling: writeRolling(); break;
      case Type::Gear: break;
    }
    if (planar_ && (joint_.pinned ? joint_.angle : joint_.walked ? joint_.startAngle : Expr()))
      makeCoordinate(joint_.angle, joint_.angleCoordinate, ".angle");
    if (joint_.pinned ? joint_.distance : joint_.walked ? joint_.startDistance : Expr())
      makeCoordinate(joint_.distance, joint_.distanceCoordinate, ".distance");
  }

private:
  Vector3 axis() const { return first_.direction(joint_.axis); }
  Expr planarTurn() const {
    return (second_.angle - second_.typedAngle) - (first_.angle - first_.typedAngle);
  }
  /// The second body's turn as the first sees it, in the axes of the typed pose.
  Quaternion relativeTurn() const { return conjugate(first_.displacement()) * second_.displacement(); }

  Constraint constraint(const std::string& suffix, Expr equation) const {
    const std::string name = joint_.name + "." + suffix;
    return {name, equation, model_.graph->variable("lambda(" + name + ")"), joint_.location};
  }

  void add(const std::string& suffix, Expr equation) {
    joint_.holonomic.push_back(static_cast<int>(model_.holonomic.size()));
    model_.holonomic.push_back(constraint(suffix, equation));
  }

  void keepPointsTogether() {
    add("x", gap_[0]);
    add("y", gap_[1]);
    if (!planar_) add("z", gap_[2]);
  }

  void keepLength(Expr length) { add("length", (dot(gap_, gap_) - square(length)) * (0.5 / length)); }

  void preventTurning() {
    if (planar_) return add("turn", planarTurn());
    const Quaternion turn = relativeTurn();
    add("turn_x", 2 * turn[1]);
    add("turn_y", 2 * turn[2]);
    add("turn_z", 2 * turn[3]);
  }

  void preventTilting() {
    const auto [across, other] = perpendiculars(joint_.axis);
    const Vector3 turn = vectorPart(relativeTurn());
    add("tilt_1", dot(2 * across, turn));
    add("tilt_2", dot(2 * other, turn));
  }

  /// No function of the pose can count whole turns, so in space the angle is a coordinate of its own.
  void turnAboutAxis() {
    if (planar_) {
      joint_.angle = joint_.axis[2] * planarTurn();
      return;
    }
    preventTilting();
    joint_.angleCoordinate = static_cast<int>(model_.coordinates.size());
    joint_.angle = addCoordinate(model_, joint_.name + ".angle", joint_.location).position;
    const Quaternion turn = relativeTurn();
    const Expr half = joint_.angle / 2;
    model_.holonomic.push_back(
        constraint("angle", 2 * (dot(joint_.axis, vectorPart(turn)) * cos(half) - turn[0] * sin(half))));
  }

  void slideAlongAxis() {
    joint_.distance = dot(gap_, axis());
    if (planar_) return add("offset", dot(gap_, first_.direction(inPlaneNormal())));
    const auto [across, other] = perpendiculars(joint_.axis);
    add("offset_1", dot(gap_, first_.direction(across)));
    add("offset_2", dot(gap_, first_.direction(other)));
  }

  /// The axis, turned a right angle anticlockwise about z.
  Vector3 inPlaneNormal() const { return cross(constantVector(*model_.graph, 0, 0, 1), joint_.axis); }

  void writeSpherical() {
    if (joint_.tethered < 0) return keepPointsTogether();
    const Body& mass = joint_.tethered == 0 ? first_ : second_;
    keepLength(norm(joint_.points[joint_.tethered] - mass.typedCentre));
  }

  void preventSlip(const std::string& suffix, const Vector3& direction) {
    joint_.nonholonomic.push_back(static_cast<int>(model_.nonholonomic.size()));
    const Vector3 slip = second_.velocityAt(joint_.place) - first_.velocityAt(joint_.place);
    model_.nonholonomic.push_back(constraint(suffix, dot(direction, slip)));
  }

  void writeRolling() {
    const Expr radius = joint_.length;
    const Vector3 axle = joint_.secondAxis[0] ? second_.direction(joint_.secondAxis) : Vector3();
    joint_.place = contactPoint(second_.point(joint_.points[1]), radius, axis(), axle);
    add("height", dot(gap_, axis()) - (axle[0] ? radius * norm(cross(axis(), axle)) : radius));
    if (planar_) {  // along a line, rolling is holonomic
      const Vector3 along = inPlaneNormal();
      const Expr travel =
          dot(gap_, first_.direction(along)) - dot(joint_.points[1] - joint_.points[0], along);
      return add("slip", travel - radius * planarTurn());
    }
    const auto [across, other] = perpendiculars(joint_.axis);
    preventSlip("slip_1", first_.direction(across));
    preventSlip("slip_2", first_.direction(other));
  }

  /// So that it can be held while the bodies are moved into place.
  void makeCoordinate(Expr& measure, int& index, const char* suffix) {
    index = static_cast<int>(model_.coordinates.size());
    const Expr coordinate = addCoordinate(model_, joint_.name + suffix, joint_.location).position;
    model_.holonomic.push_back(constraint(suffix + 1, measure - coordinate));
    measure = coordinate;
  }

  Joint& joint_;
  Model& model_;
  const Body& first_;
  const Body& second_;
  bool planar_;
  Vector3 base_, gap_;  // the first body's point, and from there to the second's
};

/// By virtual work: the wrench whose generalised forces are -G'λ - K'ψ.
Wrench constraintWrench(const Joint& joint, const Linkage& linkage, const Model& model) {
  const int side = linkage.bodies[joint.bodies[1]].anchored ? 0 : 1;
  const Body& body = linkage.bodies[joint.bodies[side]];
  const auto weighted = [&](const std::vector<int>& indices, const std::vector<Constraint>& constraints) {
    Expr sum = model.graph->constant(0);
    for (const int i : indices) sum += constraints[i].multiplier * constraints[i].expression;
    return side == 1 ? -sum : sum;
  };
  std::vector<Expr> forces = gradient(weighted(joint.holonomic, model.holonomic), body.positions);
  const std::vector<Expr> more = gradient(weighted(joint.nonholonomic, model.nonholonomic), body.velocities);
  for (std::size_t i = 0; i < forces.size(); ++i) forces[i] += more[i];
  Wrench wrench = body.wrenchOf(forces);
  wrench.torque = wrench.torque + cross(body.centre - joint.place, wrench.force);
  return wrench;
}

bool passesTorque(Type type) {
  return type != Type::Spherical && type != Type::Distance && type != Type::Blade && type != Type::Rolling &&
         type != Type::Rope;
}

}  // namespace

Vector3 contactPoint(const Vector3& centre, Expr radius, const Vector3& normal, const Vector3& axle) {
  if (!axle[0]) return centre - radius * normal;
  const Vector3 forward = cross(normal, axle);
  return centre - radius / norm(forward) * cross(axle, forward);
}

void addEquations(Joint& joint, const Linkage& linkage, Model& model) {
  if (joint.driven || joint.type == Type::Gear) {
    joint.axialMultiplier = model.graph->variable("lambda(" + joint.name + ")");
  }
  if (joint.type != Type::Gear) return EquationWriter(joint, linkage, model).write();
  const auto travel = [&](int side) {
    const Joint& geared = linkage.joints[joint.geared[side]];
    return geared.start() ? geared.measure() - geared.start() : geared.measure();
  };
  joint.place = linkage.joints[joint.geared[1]].place;
  joint.holonomic.push_back(static_cast<int>(model.holonomic.size()));
  model.holonomic.push_back(
      {joint.name + ".ratio", travel(1) - joint.ratio * travel(0), joint.axialMultiplier, joint.location});
}

Expr axialEffort(const Joint& joint, Graph& graph) {
  Expr effort = joint.effort ? joint.effort : graph.constant(0);
  if (joint.axialMultiplier) effort -= joint.axialMultiplier;
  if (joint.stiffness) effort -= joint.stiffness * joint.measure();
  if (joint.damping && joint.measure()) effort -= joint.damping * timeDerivative(joint.measure());
  return effort;
}

Wrench axialWrench(const Joint& joint, const Linkage& linkage, Expr effort) {
  const Body& first = linkage.bodies[joint.bodies[0]];
  const Vector3 zero = constantVector(effort.graph(), 0, 0, 0);
  if (effort.isZero()) return {zero, zero};
  if (joint.type == Type::Rope)
    return {effort / joint.distance * (joint.place - first.point(joint.points[0])), zero};
  if (joint.type == Type::Distance)
    return {effort * normalised(joint.place - first.point(joint.points[0])), zero};
  const Vector3 along = effort * first.direction(joint.axis);
  return joint.angle ? Wrench{zero, along} : Wrench{along, zero};
}

Wrench reactionOf(const Joint& joint, const Linkage& linkage, const Model& model) {
  Graph& graph = *model.graph;
  Expr effort = axialEffort(joint, graph);
  if (joint.stop) effort += joint.stop;
  if (joint.friction) effort += joint.friction;
  if (joint.type == Type::Gear) return axialWrench(linkage.joints[joint.geared[1]], linkage, effort);
  Wrench wrench = constraintWrench(joint, linkage, model);
  // What is zero in theory is made so exactly.
  const Expr zero = graph.constant(0);
  if (!passesTorque(joint.type) || (linkage.planar && joint.type == Type::Revolute)) wrench.torque.fill(zero);
  if (linkage.planar) wrench.torque[0] = wrench.torque[1] = zero;

  const Wrench axial = axialWrench(joint, linkage, effort);
  wrench = {wrench.force + axial.force, wrench.torque + axial.torque};
  if (joint.type == Type::Spherical && joint.damping) {
    wrench.torque =
        joint.damping * (linkage.bodies[joint.bodies[0]].spin - linkage.bodies[joint.bodies[1]].spin);
  }
  return wrench;
}

}  // namespace vinculum::bodies
