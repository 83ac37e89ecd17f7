#include "mechanics/bodies/quantities.h"

#include "core/symbolic/calculus.h"

namespace vinculum::bodies {
namespace {

[[noreturn]] void refuseCircle(const Entry& joint) {
  joint.refuse(
      *joint.find("effort"),
      "its effort cannot depend on its own effort or reaction, but for the components that are always "
      "across its axis: the others hold the effort itself");
}

}  // namespace

Quantities::Quantities(Linkage& linkage, const Entries& entries, Model& model)
    : linkage_(linkage), entries_(entries), model_(model), scope_(*model.scope) {
  linkage_.reactions.resize(linkage_.joints.size());
  readingEffort_.resize(linkage_.joints.size());
  for (std::size_t i = 1; i < linkage_.bodies.size(); ++i) declareBody(linkage_.bodies[i]);
  for (std::size_t i = 0; i < linkage_.joints.size(); ++i) declareJoint(i);
  for (std::size_t i = 0; i < linkage_.springs.size(); ++i) declareSpring(i);
}

void Quantities::addColumns() {
  for (const std::string& name : lazyNames_) scope_.find(name);
  for (Column& column : columns_) column.expression = scope_.find(column.name);
  model_.columns.insert(model_.columns.end(), columns_.begin(), columns_.end());
}

void Quantities::declare(const std::string& name, Expr value, const char* unit, Location where) {
  scope_.declare(name, value, where);
  if (unit != nullptr) columns_.push_back({name, value, unit});
}

void Quantities::declareLazily(const std::string& name, const std::function<Expr()>& build, const char* unit,
                               Location where) {
  scope_.declareLazily(name, build, where);
  lazyNames_.push_back(name);
  if (unit != nullptr) columns_.push_back({name, {}, unit});
}

void Quantities::declareBody(const Body& body) {
  const auto quantity = [&](const std::string& suffix, Expr value, const char* unit) {
    declare(body.name + "." + suffix, value, body.anchored ? nullptr : unit, body.location);
  };
  for (int i = 0; i < 3; ++i) quantity(axisNames[i], body.centre[i], "m");
  if (body.planar) quantity("angle", body.angle, "rad");
  for (int i = 0; i < 4; ++i) quantity(std::array{"qw", "qx", "qy", "qz"}[i], body.orientation[i], "");
  for (int i = 0; i < 3; ++i) quantity(std::string("v") + axisNames[i], body.velocity[i], "m/s");
  for (int i = 0; i < 3; ++i) quantity(std::string("w") + axisNames[i], body.spin[i], "rad/s");
}

void Quantities::declareJoint(std::size_t index) {
  const Joint& joint = linkage_.joints[index];
  const std::string prefix = joint.name + ".";
  if (joint.angle) declare(prefix + "angle", joint.angle, "rad", joint.location);
  if (joint.distance) declare(prefix + "distance", joint.distance, "m", joint.location);
  if (joint.measure())
    declare(prefix + "rate", timeDerivative(joint.measure()), joint.angle ? "rad/s" : "m/s", joint.location);
  if (joint.driven || joint.type == Joint::Type::Revolute || joint.type == Joint::Type::Prismatic) {
    const bool acts =
        joint.driven || joint.stiffness || joint.damping || entries_.joints[index].find("effort") != nullptr;
    const auto effort = [this, index] { return axialEffort(withEffort(index), *model_.graph); };
    declareLazily(prefix + "effort", effort, !acts ? nullptr : joint.angle ? "N m" : "N", joint.location);
  }
  for (int i = 0; i < 3; ++i) {
    declareLazily(
        prefix + "f" + axisNames[i], [this, index, i] { return reaction(index, &Wrench::force, i); }, "N",
        joint.location);
  }
  for (int i = 0; i < 3; ++i) {
    declareLazily(
        prefix + "t" + axisNames[i], [this, index, i] { return reaction(index, &Wrench::torque, i); }, "N m",
        joint.location);
  }
}

void Quantities::declareSpring(std::size_t index) {
  const Spring& spring = linkage_.springs[index];
  const Location location = entries_.springs[index].location();
  declare(spring.name + ".length", spring.length, "m", location);
  declare(spring.name + ".rate", spring.rate, nullptr, location);
  const auto tension = [this, index] {
    return readSpringLaw(entries_.springs[index], linkage_.springs[index]).tension;
  };
  declareLazily(spring.name + ".force", tension, "N", location);
}

const Joint& Quantities::withEffort(std::size_t index) {
  Joint& joint = linkage_.joints[index];
  const Entry& entry = entries_.joints[index];
  const Node* given = entry.find("effort");
  if (given == nullptr || joint.effort) return joint;
  if (readingEffort_[index]) refuseCircle(entry);
  readingEffort_[index] = true;
  joint.effort = entry.expression(*given);
  return joint;
}

Expr Quantities::reaction(std::size_t index, Vector3 Wrench::*part, int axis) {
  const Joint& joint = linkage_.joints[index];
  if (!joint.effort && entries_.joints[index].find("effort") != nullptr) {
    // A component that the effort has no share in must not wait for it, for the effort may use it.
    const Expr share = (axialWrench(joint, linkage_, model_.graph->constant(1)).*part)[axis];
    if (share.isFixed() && scope_.isZero(share)) return (reactionOf(joint, linkage_, model_).*part)[axis];
  }
  Wrench& wrench = linkage_.reactions[index];
  if (!wrench.force[0]) wrench = reactionOf(withEffort(index), linkage_, model_);
  return (wrench.*part)[axis];
}

}  // namespace vinculum::bodies
