#include <algorithm>

#include "core/symbolic/calculus.h"
#include "mechanics/bodies/linkage.h"
#include "mechanics/bodies/spanning_forest.h"

namespace vinculum::bodies {
namespace {

using Type = Joint::Type;

/// A rigid motion of the typed pose.
struct Displacement {
  Quaternion turn;
  Vector3 shift;
  Expr angle;  // the turn about z, with its whole revolutions, in a planar scene

  Vector3 operator()(const Vector3& point) const { return rotationMatrix(turn) * point + shift; }
};

/// Where a joint starts. Either may be empty, for 0.
struct JointStart {
  Expr angle, distance;

  bool given() const { return angle || distance; }
};

/// The given starts, and those that follow from drives of the time and of other joints.
std::vector<JointStart> jointStarts(const Linkage& linkage, Expr time) {
  Graph& graph = time.graph();
  std::vector<JointStart> starts;
  std::vector<Expr> measures{graph.time()};
  std::vector<Expr> values{time};
  std::vector<int> driven;
  for (const Joint& joint : linkage.joints) {
    if (joint.drive && !joint.spans()) {
      driven.push_back(static_cast<int>(starts.size()));
    } else if (joint.measure() && !joint.spans()) {
      measures.push_back(joint.measure());
      values.push_back(joint.start() ? joint.start()
                       : joint.angle ? graph.constant(0)
                                     : joint.typedDistance());
    }
    starts.push_back({joint.startAngle, joint.startDistance});
  }
  for (std::size_t known = 0; known != measures.size();) {
    known = measures.size();
    std::vector<Expr> drives;
    for (const int i : driven) drives.push_back(linkage.joints[i].drive);
    drives = substitute(drives, measures, values);
    std::vector<int> waiting;
    for (std::size_t k = 0; k < driven.size(); ++k) {
      const Joint& joint = linkage.joints[driven[k]];
      if (!drives[k].isFixed()) {
        waiting.push_back(driven[k]);
        continue;
      }
      (joint.angle ? starts[driven[k]].angle : starts[driven[k]].distance) = drives[k];
      measures.push_back(joint.measure());
      values.push_back(drives[k]);
    }
    driven = waiting;
  }
  return starts;
}

/// The displacement of the body beyond a joint; `sign` is -1 when that is the joint's first body.
Displacement across(const Displacement& near, const Joint& joint, const JointStart& start, double sign) {
  if (!start.given()) return near;
  const Expr zero = near.angle.graph().constant(0);
  const Expr angle = start.angle ? sign * start.angle : zero;
  const Quaternion turn = turnAbout(joint.axis, angle);
  const Vector3 pivot = joint.points[sign > 0 ? 1 : 0];
  const Expr slide = start.distance ? sign * (start.distance - joint.typedDistance()) : zero;
  const Vector3 shift = pivot - rotationMatrix(turn) * pivot + slide * joint.axis;
  return {near.turn * turn, near(shift), near.angle + joint.axis[2] * angle};
}

bool carriesBody(const Joint& joint) {
  const Type type = joint.type;
  return !joint.spans() && type != Type::Gear && type != Type::Blade && type != Type::Rolling;
}

/// Of each body. Only joints outside loops have starts here, so any spanning forest will do.
std::vector<Displacement> displacements(const Linkage& linkage, const std::vector<JointStart>& starts,
                                        Graph& graph) {
  const SpanningForest forest(linkage, carriesBody);
  std::vector<Displacement> result(linkage.bodies.size(),
                                   {noTurn(graph), constantVector(graph, 0, 0, 0), graph.constant(0)});
  for (const SpanningForest::Branch& branch : forest.branches) {
    if (branch.joint < 0) continue;
    const Joint& joint = linkage.joints[branch.joint];
    result[branch.body] = across(result[forest.branches[branch.parent].body], joint, starts[branch.joint],
                                 branch.body == joint.bodies[1] ? 1 : -1);
  }
  return result;
}

void holdVelocity(Coordinate& coordinate, Expr given) {
  if (!given) return;
  coordinate.initialVelocity = given;
  coordinate.holdVelocity = true;
  coordinate.velocityOmitted = false;
}

void startBody(const Body& body, const Displacement& displacement, Model& model) {
  if (body.anchored) return;
  Coordinate* coordinate = &model.coordinates[body.firstCoordinate];
  const Vector3 centre = displacement(body.typedCentre);
  for (int i = 0; i < body.centreCoordinates(); ++i, ++coordinate) {
    coordinate->initialPosition = centre[i];
    holdVelocity(*coordinate, body.givenVelocity[i]);
  }
  if (!body.turns) return;
  if (body.planar) {
    coordinate->initialPosition = body.typedAngle + displacement.angle;
    holdVelocity(*coordinate, body.givenSpin[2]);
    return;
  }
  for (const Expr entry : displacement.turn* body.typedOrientation) (coordinate++)->initialPosition = entry;
  for (int i = 0; i < 3; ++i) {
    if (!body.givenSpin[i]) continue;
    model.initialRates.push_back({body.name + std::array{".wx", ".wy", ".wz"}[i],
                                  body.spin[i] - body.givenSpin[i],
                                  {},
                                  body.spinLocation});
  }
}

/// Whether a typed constraint or a drive might need a joint outside loops to leave its typed pose.
bool hasHiddenLoops(const Linkage& linkage, const Model& model) {
  if (!model.holonomic.empty() && linkage.isTyped(model.holonomic.front())) return true;
  std::vector<Expr> drives;
  for (const Joint& joint : linkage.joints) {
    if (joint.drive) drives.push_back(joint.drive);
  }
  const std::vector<Expr> variables = variablesOf(drives);
  return std::any_of(variables.begin(), variables.end(),
                     [&](Expr variable) { return !variable.isFixed() && variable != model.graph->time(); });
}

}  // namespace

void planStarts(Linkage& linkage) {
  bool walks = false, assembles = false;
  for (Joint& joint : linkage.joints) {
    if (joint.type == Type::Rope) continue;
    joint.walked = joint.inLoop && (joint.driven || joint.startAngle || joint.startDistance);
    walks = walks || joint.walked;
    assembles = assembles || joint.inLoop || joint.points[0] != joint.points[1];
  }
  for (Joint& joint : linkage.joints) {
    if (joint.inLoop || joint.driven || joint.spans()) continue;
    joint.pinned = joint.startAngle || joint.startDistance ? assembles : walks;
  }
}

void setInitialState(Linkage& linkage, Expr time, Model& model) {
  std::vector<JointStart> starts = jointStarts(linkage, time);
  for (std::size_t j = 0; j < starts.size(); ++j) {
    if (linkage.joints[j].walked) starts[j] = {};
  }
  const std::vector<Displacement> moved = displacements(linkage, starts, *model.graph);
  for (std::size_t i = 0; i < linkage.bodies.size(); ++i) startBody(linkage.bodies[i], moved[i], model);
  const bool keepsTypedPose = !hasHiddenLoops(linkage, model);
  const auto startAt = [&](int coordinate, Expr value, Expr typed, const Joint& joint) {
    if (coordinate < 0) return;
    model.coordinates[coordinate].initialPosition = value ? value : typed;
    model.coordinates[coordinate].holdPosition = value ? !joint.driven : joint.pinned && keepsTypedPose;
    if (value && joint.walked) linkage.walkedCoordinates.push_back(coordinate);
  };
  for (std::size_t j = 0; j < linkage.joints.size(); ++j) {
    const Joint& joint = linkage.joints[j];
    startAt(joint.angleCoordinate, joint.walked ? joint.startAngle : starts[j].angle,
            model.graph->constant(0), joint);
    if (joint.distanceCoordinate >= 0)
      startAt(joint.distanceCoordinate, joint.startDistance, joint.typedDistance(), joint);
    if (joint.givenRate) {
      model.initialRates.push_back(
          {joint.name + ".rate", timeDerivative(joint.measure()) - joint.givenRate, {}, joint.rateLocation});
    }
  }
}

}  // namespace vinculum::bodies
