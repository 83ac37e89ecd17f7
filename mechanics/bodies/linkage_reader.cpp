#include "mechanics/bodies/linkage_reader.h"

#include <fmt/format.h>

#include "core/language/lexer.h"
#include "mechanics/bodies/contacts.h"
#include "mechanics/bodies/urdf_scene.h"
#include "mechanics/urdf/mesh_finder.h"

namespace vinculum::bodies {
namespace {

using Type = Joint::Type;

/// A mesh that is missing is left out, for the motion does not depend on it.
void findMeshes(Body& body, MeshFinder& meshes) {
  for (Solid& solid : body.solids) {
    if (solid.kind == Solid::Kind::Mesh) solid.file = meshes.find(solid.file);
  }
  std::erase_if(body.solids,
                [](const Solid& solid) { return solid.kind == Solid::Kind::Mesh && solid.file.empty(); });
}

void reserveName(Scope& scope, const Entry& entry, const char* kind, const char* example) {
  const std::string message =
      fmt::format("'{0}' is a {1}, not a number; use one of its quantities, such as {0}.{2}", entry.name(),
                  kind, example);
  scope.declareLazily(
      entry.name(), [message]() -> Expr { throw ExpressionError(message, 0); }, entry.location());
}

/// Velocities, and the starts of joints. A body's position is set as any other coordinate's is.
void takeOverrides(Linkage& linkage, Scope& scope) {
  if (scope.unusedOverrides().empty()) return;
  const auto take = [&](const std::string& name, Expr& target, bool prescribed = false) {
    const std::optional<Node> given = scope.takeOverride(name);
    if (given && prescribed)
      given->refuse(fmt::format("cannot set '{}': the joint's drive prescribes it", name));
    if (given) target = scope.fixed(*given);
  };
  for (Body& body : linkage.bodies) {
    for (int i = 0; i < body.centreCoordinates(); ++i) {
      take(body.name + ".v" + axisNames[i], body.givenVelocity[i]);
      take("der(" + body.name + "." + axisNames[i] + ")", body.givenVelocity[i]);
    }
    for (int i = body.planar ? 2 : 0; i < 3 && !body.anchored; ++i)
      take(body.name + ".w" + axisNames[i], body.givenSpin[i]);
  }
  for (Joint& joint : linkage.joints) {
    const bool turns = joint.type == Type::Revolute || joint.type == Type::Cylindrical;
    const bool slides = joint.type == Type::Prismatic || joint.type == Type::Cylindrical;
    if (!turns && !slides) continue;
    if (turns) take(joint.name + ".angle", joint.startAngle, joint.driven);
    if (slides) take(joint.name + ".distance", joint.startDistance, joint.driven);
    take(joint.name + ".rate", joint.givenRate, joint.driven);
    take("der(" + joint.name + (turns ? ".angle)" : ".distance)"), joint.givenRate, joint.driven);
  }
}

}  // namespace

Entries::Entries(const Document& document, Model& model) {
  const Node* bodyMap = document.root.find("bodies");
  const Node* jointMap = document.root.find("joints");
  if (document.root.find("urdf") != nullptr) {
    robot_ = robotOfScene(document);
    model.warnings.insert(model.warnings.end(), robot_.warnings.begin(), robot_.warnings.end());
    bodyMap = &robot_.bodies;
    jointMap = &robot_.joints;
  }
  const auto collect = [&](const Node* map, const char* kind, std::vector<Entry>& entries) {
    if (map == nullptr) return;
    for (Member& member : model.scope->members(*map)) {
      requireName(member);
      entries.emplace_back(*model.scope, std::move(member), kind);
    }
  };
  collect(bodyMap, "body", bodies);
  collect(jointMap, "joint", joints);
  collect(document.root.find("springs"), "spring", springs);
  collect(document.root.find("loads"), "load", loads);
  collect(document.root.find("contacts"), "contact", contacts);
}

Linkage readLinkage(const Document& document, const Entries& entries, Model& model) {
  Linkage linkage;
  Scope& scope = *model.scope;
  const Node& root = document.root;
  linkage.planar = root.find("planar") != nullptr && root.find("planar")->boolean();
  linkage.gravity = constantVector(*model.graph, 0, 0, 0);
  if (const Node* gravity = root.find("gravity")) {
    linkage.gravity = scope.vector(*gravity);
    for (const Node& component : gravity->children) scope.fixed(component);
  }

  linkage.bodies.push_back(groundBody(*model.graph, linkage.planar));
  linkage.bodyIndex["ground"] = 0;
  MeshFinder meshes(document.directory);
  for (const Entry& entry : entries.bodies) {
    if (entry.name() == "ground")
      entry.refuse("the ground is always there; give scenery another name, and 'fixed: true'");
    reserveName(scope, entry, "body", "x");
    linkage.bodyIndex[entry.name()] = static_cast<int>(linkage.bodies.size());
    linkage.bodies.push_back(readBody(entry, linkage.planar, model.warnings));
    findMeshes(linkage.bodies.back(), meshes);
  }
  meshes.warn(model.warnings);

  for (const Entry& entry : entries.joints) {
    reserveName(scope, entry, "joint", "fx");
    linkage.jointIndex[entry.name()] = static_cast<int>(linkage.joints.size());
    linkage.joints.push_back(readJoint(entry, linkage, model.warnings));
  }
  for (std::size_t i = 0; i < linkage.joints.size(); ++i) {
    if (linkage.joints[i].type == Type::Gear) readGear(entries.joints[i], linkage, linkage.joints[i]);
  }
  for (const Entry& entry : entries.springs) linkage.springs.push_back(readSpring(entry, linkage));
  for (const Entry& entry : entries.loads) linkage.loads.push_back(readLoad(entry, linkage));
  for (const Entry& entry : entries.contacts) linkage.pairs.push_back(readPair(entry, linkage));
  takeOverrides(linkage, scope);
  return linkage;
}

}  // namespace vinculum::bodies
