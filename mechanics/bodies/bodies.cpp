#include "mechanics/bodies/bodies.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/lexer.h"
#include "core/symbolic/calculus.h"
#include "mechanics/bodies/urdf_scene.h"
#include "mechanics/urdf/mesh_finder.h"

namespace vinculum::bodies {
namespace {

using Type = Joint::Type;

constexpr std::array axisNames{"x", "y", "z"};
constexpr unsigned state = Dependence::Position | Dependence::Velocity;

/// A mesh that is missing is left out, for the motion does not depend on it.
void findMeshes(Body& body, MeshFinder& meshes) {
  for (Solid& solid : body.solids) {
    if (solid.kind == Solid::Kind::Mesh) solid.file = meshes.find(solid.file);
  }
  std::erase_if(body.solids,
                [](const Solid& solid) { return solid.kind == Solid::Kind::Mesh && solid.file.empty(); });
}

}  // namespace

Builder::Builder(const Document& document, Model& model)
    : document_(document), model_(model), scope_(*model.scope), linkage_(std::make_shared<Linkage>()) {
  collectEntries();
  readGeometry();
  takeOverrides();
  decideWhichBodiesTurn(*linkage_, bodyEntries_);

  for (Body& body : linkage_->bodies) addCoordinates(body, model_);
  findLoops(*linkage_);
  planStarts(*linkage_);
  for (const bool gears : {false, true}) {
    for (Joint& joint : linkage_->joints) {
      if ((joint.type == Type::Gear) == gears) addEquations(joint, *linkage_, model_);
    }
  }
  for (Spring& spring : linkage_->springs) measureSpring(spring, *linkage_);

  linkage_->reactions.resize(linkage_->joints.size());
  readingEffort_.resize(linkage_->joints.size());
  for (std::size_t i = 1; i < linkage_->bodies.size(); ++i) declareBody(linkage_->bodies[i]);
  for (std::size_t i = 0; i < linkage_->joints.size(); ++i) declareJoint(i);
  for (std::size_t i = 0; i < linkage_->springs.size(); ++i) declareSpring(i);
}

void Builder::collectEntries() {
  const Node* bodies = document_.root.find("bodies");
  const Node* joints = document_.root.find("joints");
  if (document_.root.find("urdf") != nullptr) {
    robot_ = robotOfScene(document_);
    model_.warnings.insert(model_.warnings.end(), robot_.warnings.begin(), robot_.warnings.end());
    bodies = &robot_.bodies;
    joints = &robot_.joints;
  }
  const auto collect = [&](const Node* map, const char* kind, std::vector<Entry>& entries) {
    if (map == nullptr) return;
    for (Member& member : scope_.members(*map)) {
      requireName(member);
      entries.emplace_back(scope_, std::move(member), kind);
    }
  };
  collect(bodies, "body", bodyEntries_);
  collect(joints, "joint", jointEntries_);
  collect(document_.root.find("springs"), "spring", springEntries_);
  collect(document_.root.find("loads"), "load", loadEntries_);
}

void Builder::readGeometry() {
  Linkage& linkage = *linkage_;
  const Node& root = document_.root;
  linkage.planar = root.find("planar") != nullptr && root.find("planar")->boolean();
  linkage.gravity = constantVector(*model_.graph, 0, 0, 0);
  if (const Node* gravity = root.find("gravity")) {
    linkage.gravity = scope_.vector(*gravity);
    for (const Node& component : gravity->children) scope_.fixed(component);
  }

  linkage.bodies.push_back(groundBody(*model_.graph, linkage.planar));
  linkage.bodyIndex["ground"] = 0;
  MeshFinder meshes(document_.directory);
  for (const Entry& entry : bodyEntries_) {
    if (entry.name() == "ground")
      entry.refuse("the ground is always there; give scenery another name, and 'fixed: true'");
    reserveName(entry, "body", "x");
    linkage.bodyIndex[entry.name()] = static_cast<int>(linkage.bodies.size());
    linkage.bodies.push_back(readBody(entry, linkage.planar, model_.warnings));
    findMeshes(linkage.bodies.back(), meshes);
  }
  meshes.warn(model_.warnings);

  for (const Entry& entry : jointEntries_) {
    reserveName(entry, "joint", "fx");
    linkage.jointIndex[entry.name()] = static_cast<int>(linkage.joints.size());
    linkage.joints.push_back(readJoint(entry, linkage, model_.warnings));
  }
  for (std::size_t i = 0; i < linkage.joints.size(); ++i) {
    if (linkage.joints[i].type == Type::Gear) readGear(jointEntries_[i], linkage, linkage.joints[i]);
  }
  for (const Entry& entry : springEntries_) linkage.springs.push_back(readSpring(entry, linkage));
  for (const Entry& entry : loadEntries_) linkage.loads.push_back(readLoad(entry, linkage));
}

/// Velocities, and the starts of joints. A body's position is set as any other coordinate's is.
void Builder::takeOverrides() {
  if (scope_.unusedOverrides().empty()) return;
  const auto take = [&](const std::string& name, Expr& target, bool prescribed = false) {
    const std::optional<Node> given = scope_.takeOverride(name);
    if (given && prescribed)
      given->refuse(fmt::format("cannot set '{}': the joint's drive prescribes it", name));
    if (given) target = scope_.fixed(*given);
  };
  for (Body& body : linkage_->bodies) {
    for (int i = 0; i < body.centreCoordinates(); ++i) {
      take(body.name + ".v" + axisNames[i], body.givenVelocity[i]);
      take("der(" + body.name + "." + axisNames[i] + ")", body.givenVelocity[i]);
    }
    for (int i = body.planar ? 2 : 0; i < 3 && !body.anchored; ++i)
      take(body.name + ".w" + axisNames[i], body.givenSpin[i]);
  }
  for (Joint& joint : linkage_->joints) {
    const bool turns = joint.type == Type::Revolute || joint.type == Type::Cylindrical;
    const bool slides = joint.type == Type::Prismatic || joint.type == Type::Cylindrical;
    if (!turns && !slides) continue;
    if (turns) take(joint.name + ".angle", joint.startAngle, joint.driven);
    if (slides) take(joint.name + ".distance", joint.startDistance, joint.driven);
    take(joint.name + ".rate", joint.givenRate, joint.driven);
    take("der(" + joint.name + (turns ? ".angle)" : ".distance)"), joint.givenRate, joint.driven);
  }
}

void Builder::reserveName(const Entry& entry, const char* kind, const char* example) {
  const std::string message =
      fmt::format("'{0}' is a {1}, not a number; use one of its quantities, such as {0}.{2}", entry.name(),
                  kind, example);
  scope_.declareLazily(
      entry.name(), [message]() -> Expr { throw ExpressionError(message, 0); }, entry.location());
}

void Builder::declare(const std::string& name, Expr value, const char* unit, Location where) {
  scope_.declare(name, value, where);
  if (unit != nullptr) columns_.push_back({name, value, unit});
}

void Builder::declareLazily(const std::string& name, const std::function<Expr()>& build, const char* unit,
                            Location where) {
  scope_.declareLazily(name, build, where);
  lazyNames_.push_back(name);
  if (unit != nullptr) columns_.push_back({name, {}, unit});
}

void Builder::declareBody(const Body& body) {
  const auto quantity = [&](const std::string& suffix, Expr value, const char* unit) {
    declare(body.name + "." + suffix, value, body.anchored ? nullptr : unit, body.location);
  };
  for (int i = 0; i < 3; ++i) quantity(axisNames[i], body.centre[i], "m");
  if (body.planar) quantity("angle", body.angle, "rad");
  for (int i = 0; i < 4; ++i) quantity(std::array{"qw", "qx", "qy", "qz"}[i], body.orientation[i], "");
  for (int i = 0; i < 3; ++i) quantity(std::string("v") + axisNames[i], body.velocity[i], "m/s");
  for (int i = 0; i < 3; ++i) quantity(std::string("w") + axisNames[i], body.spin[i], "rad/s");
}

void Builder::declareJoint(std::size_t index) {
  const Joint& joint = linkage_->joints[index];
  const std::string prefix = joint.name + ".";
  if (joint.angle) declare(prefix + "angle", joint.angle, "rad", joint.location);
  if (joint.distance) declare(prefix + "distance", joint.distance, "m", joint.location);
  if (joint.measure())
    declare(prefix + "rate", timeDerivative(joint.measure()), joint.angle ? "rad/s" : "m/s", joint.location);
  if (joint.driven || joint.type == Type::Revolute || joint.type == Type::Prismatic) {
    const bool acts =
        joint.driven || joint.stiffness || joint.damping || jointEntries_[index].find("effort") != nullptr;
    const auto effort = [this, index] { return axialEffort(withEffort(index), *model_.graph); };
    declareLazily(prefix + "effort", effort, !acts ? nullptr : joint.angle ? "N m" : "N", joint.location);
  }
  for (int i = 0; i < 3; ++i) {
    declareLazily(
        prefix + "f" + axisNames[i], [this, index, i] { return reaction(index).force[i]; }, "N",
        joint.location);
  }
  for (int i = 0; i < 3; ++i) {
    declareLazily(
        prefix + "t" + axisNames[i], [this, index, i] { return reaction(index).torque[i]; }, "N m",
        joint.location);
  }
}

void Builder::declareSpring(std::size_t index) {
  const Spring& spring = linkage_->springs[index];
  const Location location = springEntries_[index].location();
  declare(spring.name + ".length", spring.length, "m", location);
  declare(spring.name + ".rate", spring.rate, nullptr, location);
  const auto tension = [this, index] {
    return readSpringLaw(springEntries_[index], linkage_->springs[index]).tension;
  };
  declareLazily(spring.name + ".force", tension, "N", location);
}

const Joint& Builder::withEffort(std::size_t index) {
  Joint& joint = linkage_->joints[index];
  const Entry& entry = jointEntries_[index];
  const Node* given = entry.find("effort");
  if (given == nullptr || joint.effort) return joint;
  if (readingEffort_[index]) entry.refuse(*given, "its effort cannot depend on its own effort or reaction");
  readingEffort_[index] = true;
  joint.effort = entry.expression(*given);
  return joint;
}

const Wrench& Builder::reaction(std::size_t index) {
  Wrench& wrench = linkage_->reactions[index];
  if (!wrench.force[0]) wrench = reactionOf(withEffort(index), *linkage_, model_);
  return wrench;
}

void Builder::requireState(const Entry& entry, std::string_view key, std::span<const Expr> values,
                           unsigned kinds) {
  const Node* given = entry.find(key);
  if (given == nullptr) return;
  for (const Expr value : values) {
    const std::string subject = fmt::format("the {} of '{}'", key, entry.name());
    if ((dependence_->of(value) & Dependence::Multiplier) != 0) {
      given->refuse(subject +
                    " may not depend on a reaction or multiplier; those are known only in 'outputs', "
                    "'events' and 'view'");
    }
    dependence_->allow(value, kinds, subject, given->location);
  }
}

void Builder::addForce(Expr position, Expr force) {
  if (force.isZero()) return;
  Expr& total = model_.coordinates[coordinateOf_.at(position.id())].force;
  total = total ? total + force : force;
}

void Builder::addForceAlong(Expr measure, Expr force) {
  if (force.isZero()) return;
  std::vector<Expr> positions = variablesOf(measure);
  std::erase_if(positions, [&](Expr variable) { return !coordinateOf_.contains(variable.id()); });
  const std::vector<Expr> slopes = gradient(measure, positions);
  for (std::size_t i = 0; i < positions.size(); ++i) addForce(positions[i], force * slopes[i]);
}

void Builder::addJointForces(std::size_t index) {
  Joint& joint = linkage_->joints[index];
  const Entry& entry = jointEntries_[index];
  if (joint.driven) {
    joint.drive = entry.expression(*entry.find("drive"));
    requireState(entry, "drive", std::array{joint.drive}, Dependence::Position);
    if (joint.walked) linkage_->walkedDrives.push_back(static_cast<int>(model_.holonomic.size()));
    model_.holonomic.push_back({joint.name + ".drive", joint.measure() - joint.drive, joint.axialMultiplier,
                                entry.find("drive")->location});
  }
  if (withEffort(index).effort) {
    requireState(entry, "effort", std::array{joint.effort}, state);
    addForceAlong(joint.measure(), joint.effort);
  }
  if (joint.stiffness) lagrangian_ -= joint.stiffness / 2 * square(joint.measure());
  if (joint.damping) {
    const Vector3 slip = linkage_->bodies[joint.bodies[1]].spin - linkage_->bodies[joint.bodies[0]].spin;
    dissipation_ +=
        joint.damping / 2 * (joint.measure() ? square(timeDerivative(joint.measure())) : dot(slip, slip));
  }
}

void Builder::addSpringsAndLoads() {
  const Linkage& linkage = *linkage_;
  for (std::size_t i = 0; i < linkage.springs.size(); ++i) {
    const SpringLaw law = readSpringLaw(springEntries_[i], linkage.springs[i]);
    requireState(springEntries_[i], "force", std::array{law.pull}, state);
    lagrangian_ -= law.potential;
    dissipation_ += law.dissipation;
    addForceAlong(linkage.springs[i].length, -law.pull);
  }
  for (std::size_t i = 0; i < linkage.loads.size(); ++i) {
    const Body& body = linkage.bodies[linkage.loads[i].body];
    const Wrench wrench = readLoadWrench(loadEntries_[i], linkage.loads[i], linkage);
    requireState(loadEntries_[i], "force", wrench.force, state);
    requireState(loadEntries_[i], "torque", wrench.torque, state);
    const std::vector<Expr> forces = body.generalisedForces(wrench);
    for (std::size_t k = 0; k < forces.size(); ++k) addForce(body.positions[k], forces[k]);
  }
}

void Builder::complete() {
  const Linkage& linkage = *linkage_;
  if (scope_.valueOf(norm(linkage.gravity)) > 0) model_.up = -linkage.gravity;
  if (bodyEntries_.empty()) {
    if (model_.up[0])
      model_.warnings.emplace_back(
          "'gravity' acts on bodies only; for coordinates, write it into the 'potential'");
    return;
  }
  dependence_.emplace(model_);
  for (std::size_t i = 0; i < model_.coordinates.size(); ++i)
    coordinateOf_[model_.coordinates[i].position.id()] = i;
  lagrangian_ = dissipation_ = model_.graph->constant(0);
  for (const Body& body : linkage.bodies) {
    if (!body.anchored) lagrangian_ += body.kineticEnergy() + dot(body.mass * linkage.gravity, body.centre);
  }
  for (std::size_t i = 0; i < linkage.joints.size(); ++i) addJointForces(i);
  addSpringsAndLoads();
  if (model_.lagrangian) model_.lagrangian += lagrangian_;
  if (!dissipation_.isZero())
    model_.dissipation = model_.dissipation ? model_.dissipation + dissipation_ : dissipation_;

  const Node* simulation = document_.root.find("simulation");
  const Node* start = simulation != nullptr ? simulation->find("start") : nullptr;
  setInitialState(*linkage_, start != nullptr ? scope_.fixed(*start) : model_.graph->constant(0), model_);
  for (const std::string& name : lazyNames_) scope_.find(name);  // the scope outlives what builds them
  for (Column& column : columns_) column.expression = scope_.find(column.name);
  model_.columns.insert(model_.columns.end(), columns_.begin(), columns_.end());
  drawLinkage(linkage, model_);
  model_.linkage = linkage_;
}

}  // namespace vinculum::bodies
