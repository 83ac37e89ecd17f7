#include "mechanics/bodies/force_assembly.h"

#include <fmt/format.h>

#include <cstdint>
#include <span>
#include <unordered_map>

#include "core/symbolic/calculus.h"
#include "mechanics/model/dependence.h"

namespace vinculum::bodies {
namespace {

constexpr unsigned inForces = Dependence::Position | Dependence::Velocity | Dependence::Multiplier;

class ForceAssembler {
public:
  ForceAssembler(Linkage& linkage, const Entries& entries, Quantities& quantities, Model& model)
      : linkage_(linkage), entries_(entries), quantities_(quantities), model_(model), dependence_(model) {
    for (std::size_t i = 0; i < model.coordinates.size(); ++i)
      coordinateOf_[model.coordinates[i].position.id()] = i;
  }

  void assemble() {
    lagrangian_ = dissipation_ = model_.graph->constant(0);
    for (const Body& body : linkage_.bodies) {
      if (!body.anchored)
        lagrangian_ += body.kineticEnergy() + dot(body.mass * linkage_.gravity, body.centre);
    }
    for (std::size_t i = 0; i < linkage_.joints.size(); ++i) addJointForces(i);
    addSprings();
    addLoads();
    if (model_.lagrangian) model_.lagrangian += lagrangian_;
    if (!dissipation_.isZero())
      model_.dissipation = model_.dissipation ? model_.dissipation + dissipation_ : dissipation_;
  }

private:
  /// Refuses what depends on more than the time and these kinds of variable.
  void requireState(const Entry& entry, std::string_view key, std::span<const Expr> values, unsigned kinds) {
    const Node* given = entry.find(key);
    if (given == nullptr) return;
    for (const Expr value : values) {
      const std::string subject = fmt::format("the {} of '{}'", key, entry.name());
      if ((dependence_.of(value) & ~kinds & Dependence::Multiplier) != 0) {
        given->refuse(
            subject +
            " may not depend on a reaction or multiplier; those are known only in forces, 'outputs', "
            "'events' and 'view'");
      }
      dependence_.allow(value, kinds, subject, given->location);
    }
  }

  void addForce(Expr position, Expr force) {
    if (force.isZero()) return;
    Expr& total = model_.coordinates[coordinateOf_.at(position.id())].force;
    total = total ? total + force : force;
  }

  /// A force that does work as `measure` grows.
  void addForceAlong(Expr measure, Expr force) {
    if (force.isZero()) return;
    std::vector<Expr> positions = variablesOf(measure);
    std::erase_if(positions, [&](Expr variable) { return !coordinateOf_.contains(variable.id()); });
    const std::vector<Expr> slopes = gradient(measure, positions);
    for (std::size_t i = 0; i < positions.size(); ++i) addForce(positions[i], force * slopes[i]);
  }

  void addJointForces(std::size_t index) {
    Joint& joint = linkage_.joints[index];
    const Entry& entry = entries_.joints[index];
    if (joint.driven) {
      joint.drive = entry.expression(*entry.find("drive"));
      requireState(entry, "drive", std::array{joint.drive}, Dependence::Position);
      if (joint.walked) linkage_.walkedDrives.push_back(static_cast<int>(model_.holonomic.size()));
      model_.holonomic.push_back({joint.name + ".drive", joint.measure() - joint.drive, joint.axialMultiplier,
                                  entry.find("drive")->location});
    }
    if (quantities_.withEffort(index).effort) {
      requireState(entry, "effort", std::array{joint.effort}, inForces);
      addForceAlong(joint.measure(), joint.effort);
    }
    if (joint.friction) addForceAlong(joint.measure(), joint.friction);
    if (joint.stiffness) lagrangian_ -= joint.stiffness / 2 * square(joint.measure());
    if (joint.damping) {
      const Vector3 slip = linkage_.bodies[joint.bodies[1]].spin - linkage_.bodies[joint.bodies[0]].spin;
      dissipation_ +=
          joint.damping / 2 * (joint.measure() ? square(timeDerivative(joint.measure())) : dot(slip, slip));
    }
  }

  void addSprings() {
    for (std::size_t i = 0; i < linkage_.springs.size(); ++i) {
      const SpringLaw law = readSpringLaw(entries_.springs[i], linkage_.springs[i]);
      requireState(entries_.springs[i], "force", std::array{law.pull}, inForces);
      lagrangian_ -= law.potential;
      dissipation_ += law.dissipation;
      addForceAlong(linkage_.springs[i].length, -law.pull);
    }
  }

  void addLoads() {
    for (std::size_t i = 0; i < linkage_.loads.size(); ++i) {
      const Body& body = linkage_.bodies[linkage_.loads[i].body];
      const Wrench wrench = readLoadWrench(entries_.loads[i], linkage_.loads[i], linkage_);
      requireState(entries_.loads[i], "force", wrench.force, inForces);
      requireState(entries_.loads[i], "torque", wrench.torque, inForces);
      const std::vector<Expr> forces = body.generalisedForces(wrench);
      for (std::size_t k = 0; k < forces.size(); ++k) addForce(body.positions[k], forces[k]);
    }
  }

  Linkage& linkage_;
  const Entries& entries_;
  Quantities& quantities_;
  Model& model_;
  Dependence dependence_;
  std::unordered_map<std::uint32_t, std::size_t> coordinateOf_;  // by the id of its position
  Expr dissipation_, lagrangian_;
};

}  // namespace

void assembleForces(Linkage& linkage, const Entries& entries, Quantities& quantities, Model& model) {
  ForceAssembler(linkage, entries, quantities, model).assemble();
}

}  // namespace vinculum::bodies
