#include "mechanics/system/body_faults.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.h"
#include "mechanics/bodies/linkage.h"
#include "mechanics/system/messages.h"

namespace vinculum::bodies {

std::string adviceOnJam(const Model& model) {
  const Linkage& linkage = *model.linkage;
  for (const Joint& joint : linkage.joints) {
    if (joint.type == Joint::Type::Rolling && joint.secondAxis[0]) {
      return ". A rolling disc that falls flat has no one point of contact; an event can stop the run before "
             "that";
    }
  }
  const auto hingesLoop = [](const Joint& joint) {
    return joint.type == Joint::Type::Revolute && joint.inLoop;
  };
  if (linkage.planar || std::none_of(linkage.joints.begin(), linkage.joints.end(), hingesLoop)) return {};
  return ". A loop of redundant joints binds unless its geometry is exact: give its points and axes as "
         "expressions or to 15 digits, or make a hinge spherical or cylindrical";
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
    if (linkage.isTyped(constraintAt(model, index))) return;
    const std::string owner = ownerOf(constraintAt(model, index).name);
    if (linkage.jointIndex.contains(owner)) joints.insert(linkage.jointIndex.at(owner));
  }
  if (joints.empty()) return;
  std::vector<std::string> names;
  // That of the last joint, which is the one that closes a loop, unless one of them asks for more.
  Location location;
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
