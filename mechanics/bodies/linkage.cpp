#include "mechanics/bodies/linkage.h"

#include <fmt/format.h>

#include "core/disjoint_sets.h"
#include "core/text.h"
#include "mechanics/bodies/spanning_forest.h"

namespace vinculum::bodies {
namespace {

using Type = Joint::Type;

bool needsOrientation(const Joint& joint, int side) {
  if (joint.type == Type::Planar) return side == 0;
  if (joint.type == Type::Spherical) return static_cast<bool>(joint.damping);
  return !joint.spans();
}

}  // namespace

int Linkage::findBody(const Entry& entry, const Node& scalar) const {
  if (!scalar.isScalar())
    entry.refuse(scalar, "expected the name of a body; inside [], a name with brackets needs quotes");
  const std::string name = entry.reference(scalar);
  const auto found = bodyIndex.find(name);
  if (found != bodyIndex.end()) return found->second;
  std::vector<std::string_view> names;
  for (const Body& body : bodies) names.push_back(body.name);
  entry.refuse(scalar, fmt::format("there is no body '{}'{}", name,
                                   suggestion(name == "world" ? "ground" : name, names)));
}

std::array<int, 2> Linkage::between(const Entry& entry) const {
  const Node& given = entry.need("between", "the two bodies that it joins, such as [ground, crank]");
  if (!given.isList() || given.children.size() != 2) entry.refuse(given, "expected two bodies, [A, B]");
  const std::array pair{findBody(entry, given.children[0]), findBody(entry, given.children[1])};
  if (pair[0] == pair[1]) entry.refuse(given, fmt::format("it joins '{}' to itself", bodies[pair[0]].name));
  if (bodies[pair[0]].anchored && bodies[pair[1]].anchored)
    entry.refuse(given, "neither of its bodies can move");
  return pair;
}

bool Linkage::isTyped(const Constraint& constraint) const {
  const std::string owner = ownerOf(constraint.name);
  return !jointIndex.contains(owner) && !bodyIndex.contains(owner);
}

std::string ownerOf(const std::string& name) {
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(0, dot);
}

void decideWhichBodiesTurn(Linkage& linkage, const std::vector<Entry>& bodyEntries) {
  const auto offCentre = [&](int index, const Vector3& point) {
    const Body& body = linkage.bodies[index];
    if (body.anchored || body.turns) return false;
    const Entry& entry = bodyEntries[index - 1];
    return !entry.vanishes(point - body.typedCentre, norm(point));
  };
  const auto turnIf = [&](int index, bool needed) {
    Body& body = linkage.bodies[index];
    body.turns = body.turns || (needed && !body.anchored);
  };
  for (const Load& load : linkage.loads) turnIf(load.body, load.twists || offCentre(load.body, load.point));
  for (const Spring& spring : linkage.springs) {
    for (int side = 0; side < 2; ++side)
      turnIf(spring.bodies[side], offCentre(spring.bodies[side], spring.points[side]));
  }

  for (const Pair& pair : linkage.pairs) {
    for (const int index : pair.bodies) {
      for (const Solid& solid : linkage.bodies[index].solids)
        turnIf(index, solid.kind != Solid::Kind::Sphere || offCentre(index, solid.centre));
    }
  }

  // A point mass on one ball joint would spin, without inertia, about the line to it. It is tethered instead.
  std::vector<Joint*> tethers(linkage.bodies.size());
  for (Joint& joint : linkage.joints) {
    for (int side = 0; side < 2 && joint.type != Type::Gear; ++side) {
      const int body = joint.bodies[side];
      turnIf(body, needsOrientation(joint, side));
      if (!offCentre(body, joint.points[side])) continue;
      const bool tethered = joint.type == Type::Spherical && tethers[body] == nullptr && joint.tethered < 0;
      turnIf(body, !tethered);
      if (!tethered) continue;
      tethers[body] = &joint;
      joint.tethered = side;
    }
  }
  for (std::size_t i = 1; i < linkage.bodies.size(); ++i) {
    Body& body = linkage.bodies[i];
    for (const Expr spin : body.givenSpin) body.turns = body.turns || (spin && !spin.isZero());
    if (body.turns && tethers[i] != nullptr) tethers[i]->tethered = -1;
  }
}

std::vector<int> connectedGroups(const Linkage& linkage) {
  DisjointSets sets(linkage.bodies.size());
  const auto join = [&](const std::array<int, 2>& pair) {
    if (!linkage.bodies[pair[0]].anchored && !linkage.bodies[pair[1]].anchored) sets.join(pair[0], pair[1]);
  };
  for (const Joint& joint : linkage.joints) {
    if (joint.type != Type::Gear) join(joint.bodies);
  }
  for (const Spring& spring : linkage.springs) join(spring.bodies);
  std::vector<int> groups;
  for (std::size_t i = 0; i < linkage.bodies.size(); ++i) groups.push_back(sets.find(static_cast<int>(i)));
  return groups;
}

// Each joint outside a spanning forest closes a loop with the forest's path between its bodies. Paths that
// are marked shrink to a point, so no joint is passed twice.
void findLoops(Linkage& linkage) {
  const SpanningForest forest(linkage, [](const Joint& joint) { return joint.type != Type::Rope; });
  DisjointSets marked(forest.branches.size());
  for (int j = 0; j < std::ssize(linkage.joints); ++j) {
    Joint& joint = linkage.joints[j];
    if (joint.type == Type::Rope) continue;
    int a = forest.branchOf[joint.bodies[0]], b = forest.branchOf[joint.bodies[1]];
    for (int side = 0; side < 2 && joint.type == Type::Gear; ++side)
      linkage.joints[joint.geared[side]].inLoop = true;
    if (forest.branches[a].joint == j || forest.branches[b].joint == j) continue;
    joint.inLoop = true;
    while ((a = marked.find(a)) != (b = marked.find(b))) {
      const int later = std::max(a, b);
      linkage.joints[forest.branches[later].joint].inLoop = true;
      marked.join(later, forest.branches[later].parent);
    }
  }
}

}  // namespace vinculum::bodies
