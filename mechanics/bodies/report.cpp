#include "mechanics/bodies/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "core/linear/dense.h"
#include "core/symbolic/calculus.h"
#include "core/text.h"
#include "mechanics/bodies/linkage.h"
#include "mechanics/simulation/probe.h"
#include "mechanics/simulation/wording.h"

namespace vinculum::bodies {
namespace {

/// The body or joint that a coordinate or constraint would be named after.
std::string ownerOf(const std::string& name) {
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(0, dot);
}

bool isTyped(const Linkage& linkage, const Constraint& constraint) {
  const std::string owner = ownerOf(constraint.name);
  return !linkage.jointIndex.contains(owner) && !linkage.bodyIndex.contains(owner);
}

/// A frame whose multipliers are a generic self-stress: it loads every reaction that any self-stress loads.
Frame selfStressed(const Start& start) {
  Frame frame = start.frame;
  std::fill(frame.multiplier.begin(), frame.multiplier.end(), 0);
  std::minstd_rand random;
  for (const auto& stress : start.selfStresses) {
    double largest = 0;
    for (const auto& [constraint, weight] : stress) largest = std::max(largest, std::abs(weight));
    const double share = std::uniform_real_distribution(1.0, 2.0)(random) / largest;
    for (const auto& [constraint, weight] : stress) frame.multiplier[constraint] += share * weight;
  }
  return frame;
}

std::vector<std::string> undeterminedReactions(const System& system, std::span<const double> parameters,
                                               const Start& start) {
  const Linkage& linkage = *system.model().linkage;
  std::vector<Expr> outputs;  // for each joint: its force, its torque and its place
  for (std::size_t j = 0; j < linkage.joints.size(); ++j) {
    for (const Vector3& part :
         {linkage.reactions[j].force, linkage.reactions[j].torque, linkage.joints[j].place}) {
      outputs.insert(outputs.end(), part.begin(), part.end());
    }
  }
  Probe probe(system, outputs);
  if (!parameters.empty()) probe.setParameters(parameters);
  Frame unloaded = start.frame;
  std::fill(unloaded.multiplier.begin(), unloaded.multiplier.end(), 0);
  const std::vector<double> applied = probe(unloaded);
  std::vector<double> values = probe(selfStressed(start));

  std::array<double, 3> largest{};  // force, torque, and the extent of the mechanism
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t part = i % 9 / 3;
    values[i] = std::abs(values[i] - applied[part == 2 ? i % 9 : i]);
    largest[part] = std::max(largest[part], values[i]);
  }
  const double lever = largest[2] > 0 ? largest[2] : 1;
  const double negligible = 1e-7 * std::max(largest[0], largest[1] / lever);
  std::vector<std::string> names;
  for (std::size_t j = 0; j < linkage.joints.size(); ++j) {
    for (std::size_t k = 0; k < 6; ++k) {
      if (values[9 * j + k] <= (k < 3 ? negligible : negligible * lever)) continue;
      names.push_back(linkage.joints[j].name + std::array{".fx", ".fy", ".fz", ".tx", ".ty", ".tz"}[k]);
    }
  }
  return names;
}

}  // namespace

LinkageReport reportLinkage(const System& system, std::span<const double> parameters, const Start& start) {
  const Model& model = system.model();
  const Linkage& linkage = *model.linkage;
  LinkageReport report;
  for (const Body& body : linkage.bodies) report.bodies += body.anchored ? 0 : 1;
  report.joints = static_cast<int>(linkage.joints.size());
  for (const Joint& joint : linkage.joints) {
    report.drives += joint.driven ? 1 : 0;
    report.nonholonomic += static_cast<int>(joint.nonholonomic.size());
    report.equations += static_cast<int>(joint.holonomic.size());
  }
  report.equations += report.drives + report.nonholonomic;

  // A self-stress that needs a typed constraint takes nothing from the rank of the joints alone.
  const auto needsTyped = [&](const auto& entry) {
    return isTyped(linkage, constraintAt(model, entry.first));
  };
  report.rank = report.equations;
  for (const auto& stress : start.selfStresses)
    report.rank -= std::none_of(stress.begin(), stress.end(), needsTyped) ? 1 : 0;
  if (!start.selfStresses.empty()) report.undetermined = undeterminedReactions(system, parameters, start);
  return report;
}

std::vector<std::string> undeterminedByJoint(const LinkageReport& report) {
  std::vector<std::string> joints;
  std::string last;
  for (const std::string& name : report.undetermined) {
    const std::size_t dot = name.rfind('.');
    if (name.substr(0, dot) == last) {
      joints.back() += " " + name.substr(dot);
    } else {
      joints.push_back(name);
    }
    last = name.substr(0, dot);
  }
  return joints;
}

void nameUndeterminedReactions(const System& system, std::span<const double> parameters, Start& start) {
  if (start.redundant.empty()) return;
  const LinkageReport report = reportLinkage(system, parameters, start);
  if (report.undetermined.empty()) return;
  // The last warning is that of redundant constraints, which would name equations that the user never typed.
  if (report.equations - report.rank == static_cast<int>(start.redundant.size())) start.warnings.pop_back();
  start.warnings.push_back(
      fmt::format("the joints are redundant. That does no harm to the motion, but leaves these reactions "
                  "undetermined, and their "
                  "columns show one balance of many: {}",
                  firstFew(undeterminedByJoint(report))));
}

void refuseImpossibleBodies(const System& system, std::span<const double> parameters) {
  if (std::ranges::equal(parameters, system.parameters())) return;
  const auto lock = system.lockGraph();
  const std::vector<Body>& bodies = system.model().linkage->bodies;
  std::vector<Expr> properties;  // ten for each body
  for (const Body& body : bodies) {
    properties.push_back(body.mass);
    for (const Vector3& row : body.inertia) properties.insert(properties.end(), row.begin(), row.end());
  }
  const std::vector<double> values = evaluate(properties, system.equations().parameters, parameters);
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const std::span own(&values[10 * i], 10);
    const bool onlyAboutZ = bodies[i].planar && own[1] == 0 && own[5] == 0 && own[9] >= 0;
    std::string fault;
    if (own[0] < 0) fault = fmt::format("the mass is {:g}; it cannot be negative", own[0]);
    if (fault.empty() && !onlyAboutZ && std::isfinite(largestMagnitude(own)))
      fault = faultOfInertia(own.subspan(1));
    if (!fault.empty())
      throw Error(Failure::Input, fmt::format("body '{}': {}", bodies[i].name, fault), bodies[i].location);
  }
}

std::string adviceOnJam(const Model& model) {
  const Linkage& linkage = *model.linkage;
  for (const Joint& joint : linkage.joints) {
    if (joint.type == Joint::Type::Rolling && joint.secondAxis[0]) {
      return ". A rolling disc that falls flat has no one point of contact; an event can stop the run before "
             "that";
    }
  }
  const auto hingesLoop = [&](const Joint& joint) {
    return joint.type == Joint::Type::Revolute && isInLoop(linkage, joint);
  };
  if (linkage.planar || std::none_of(linkage.joints.begin(), linkage.joints.end(), hingesLoop)) return {};
  return ". A loop of redundant joints binds unless its geometry is exact: give its points and axes as "
         "expressions or "
         "to 15 digits, or make a hinge spherical or cylindrical";
}

void refuseBodyWithoutInertia(const Model& model, int coordinate) {
  const Linkage& linkage = *model.linkage;
  const std::string& name = model.coordinates[coordinate].name;
  const std::string owner = ownerOf(name);
  if (const auto joint = linkage.jointIndex.find(owner); joint != linkage.jointIndex.end()) {
    const auto [first, second] = linkage.joints[joint->second].bodies;
    const Body& body = linkage.bodies[linkage.bodies[second].anchored ? first : second];
    throw Error(
        Failure::Input,
        fmt::format(
            "joint '{}' lets body '{}' move in a way that has no inertia; give the body a mass and an "
            "inertia, or drive the joint, or make it fixed",
            owner, body.name),
        linkage.joints[joint->second].location);
  }
  if (!linkage.bodyIndex.contains(owner)) return;
  const Body& body = linkage.bodies[linkage.bodyIndex.at(owner)];
  const char* fault =
      "has no mass, and its joints let it move without moving anything that has; give it a mass and an "
      "inertia";
  if (model.scope->valueOf(body.mass) > 0) {
    fault = body.hasInertia ? "is free to spin about an axis about which it has no inertia; give it some (a "
                              "rod takes a 'radius')"
                            : "is a point mass, but is free to spin; give it an 'inertia' or a 'shape'";
  }
  throw Error(Failure::Input, fmt::format("body '{}' {}, or a joint that prevents that motion", owner, fault),
              body.location);
}

void refuseUnmetJoints(const Model& model, const std::vector<int>& unmet, bool onPositions) {
  const Linkage& linkage = *model.linkage;
  std::set<int> joints;
  for (const int index : unmet) {
    if (isTyped(linkage, constraintAt(model, index))) return;
    const std::string owner = ownerOf(constraintAt(model, index).name);
    if (linkage.jointIndex.contains(owner)) joints.insert(linkage.jointIndex.at(owner));
  }
  if (joints.empty()) return;
  std::vector<std::string> names;
  Location
      location;  // of the last joint, which is the one that closes a loop, unless one of them asks for more
  bool asksMore = false;
  for (const int index : joints) {
    const Joint& joint = linkage.joints[index];
    names.push_back(inQuotes(joint.name));
    if (!asksMore) location = joint.location;
    asksMore = asksMore || joint.driven ||
               (onPositions ? joint.start() || joint.type == Joint::Type::Distance : bool(joint.givenRate));
  }
  const std::string named =
      (names.size() == 1 ? "the joint " : "the joints ") + listed({names.begin(), names.end()});
  if (onPositions) {
    throw Error(
        Failure::Input,
        fmt::format("the loop through {} cannot close near the typed pose; check its lengths and points, and "
                    "where its joints and drives start",
                    named),
        location);
  }
  throw Error(
      Failure::Input,
      fmt::format(
          "the velocities, rates and drives that are given do not agree at {}; leave some out, and they "
          "will be found from the rest",
          named),
      location);
}

}  // namespace vinculum::bodies
