#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"
#include "mechanics/bodies/joint.h"
#include "mechanics/bodies/urdf_scene.h"
#include "mechanics/urdf/urdf.h"

namespace vinculum::bodies {
namespace {

Robot readNamedRobot(const Document& scene, const Node& urdf) {
  const Document file = readCompanion(scene, urdf);
  try {
    Robot robot = readUrdf(file.text, file.directory);
    robot.bodies.relocate(urdf.location);
    robot.joints.relocate(urdf.location);
    return robot;
  } catch (const Error& error) {
    const std::string place =
        error.location().line > 0 ? fmt::format("{}, line {}: ", urdf.text, error.location().line) : "";
    throw Error(error.failure(), place + error.what(), urdf.location);
  }
}

/// So that `type: fixed` locks a hinge, whose axis and damping then mean nothing.
void keepKeysOfType(Node& joint, const Node& type) {
  const std::vector<std::string_view> keys = keysOf(static_cast<Joint::Type>(type.choice(jointTypeNames)));
  std::erase_if(joint.children, [&](const Node& child) {
    return child.key != "between" && std::find(keys.begin(), keys.end(), child.key) == keys.end();
  });
}

/// An entry with none of `ownKeys` can only be meant to change one of the robot's.
void merge(Node& robotEntries, const Node* sceneEntries, const char* kind,
           const std::vector<const char*>& ownKeys) {
  if (sceneEntries == nullptr || sceneEntries->kind == Node::Kind::Empty) return;
  if (!sceneEntries->isMap()) sceneEntries->refuse("expected a map of names");
  std::vector<std::string> names;
  for (const Node& entry : robotEntries.children) names.push_back(entry.key);
  for (const Node& entry : sceneEntries->children) {
    const auto found = std::find(names.begin(), names.end(), entry.key);
    if (found == names.end()) {
      if (std::none_of(ownKeys.begin(), ownKeys.end(),
                       [&](const char* key) { return entry.find(key) != nullptr; })) {
        throw Error(Failure::Input,
                    fmt::format("the URDF has no {} '{}'{}", kind, entry.key,
                                suggestion(entry.key, {names.begin(), names.end()})),
                    entry.keyLocation);
      }
      robotEntries.children.push_back(entry);
      continue;
    }
    if (!entry.isMap()) entry.refuse("expected the keys to add or change, such as {angle: 0.5}");
    Node& merged = robotEntries.children[found - names.begin()];
    if (const Node* type = entry.find("type"); type != nullptr && merged.find("type") != nullptr)
      keepKeysOfType(merged, *type);
    std::erase_if(merged.children,
                  [&](const Node& child) { return entry.findEvenNull(child.key) != nullptr; });
    merged.children.insert(merged.children.end(), entry.children.begin(), entry.children.end());
    merged.keyLocation = entry.keyLocation;
  }
}

}  // namespace

Robot robotOfScene(const Document& document) {
  if (isUrdf(document.text)) return readUrdf(document.text, document.directory);
  Robot robot = readNamedRobot(document, document.root.at("urdf"));
  merge(robot.bodies, document.root.find("bodies"), "link", {"mass", "shape"});
  merge(robot.joints, document.root.find("joints"), "joint", {"type"});
  if (document.root.find("gravity") == nullptr) {
    robot.warnings.emplace_back(
        "the scene has no 'gravity', so the robot is weightless; on Earth it is [0, 0, -9.81]");
  }
  return robot;
}

}  // namespace vinculum::bodies
