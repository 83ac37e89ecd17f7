#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "mechanics/bodies/body.h"
#include "mechanics/bodies/force_elements.h"
#include "mechanics/bodies/joint.h"

namespace vinculum::bodies {

/// Two bodies that may touch.
struct Pair {
  std::array<int, 2> bodies{};
  // Set by addPairContact.
  int contact = -1;              // in Model::contacts
  std::vector<Expr> slipSpeeds;  // at each of its points, with friction or without
};

/// The bodies of a scene and all that joins them. The Model keeps it for the analyses that speak of bodies.
struct Linkage {
  bool planar = false;
  Vector3 gravity;
  std::vector<Body> bodies;  // the ground is the first
  std::vector<Joint> joints;
  std::vector<Spring> springs;
  std::vector<Load> loads;
  std::vector<Pair> pairs;
  std::size_t contactPoints = 0;  // of all the pairs
  std::unordered_map<std::string, int> bodyIndex, jointIndex;

  /// Of each joint, on its second body.
  std::vector<Wrench> reactions;

  /// Joints in loops that start elsewhere than at 0 must get there little by little, or the loops might close
  /// the other way round. These are their held coordinates, and the constraints of their drives.
  std::vector<int> walkedCoordinates, walkedDrives;

  /// The body that a scalar names; refuses an unknown one, suggesting the nearest.
  int findBody(const Entry& entry, const Node& scalar) const;
  /// The two bodies of an entry's `between`.
  std::array<int, 2> between(const Entry& entry) const;
  /// Whether it belongs to no body or joint.
  bool isTyped(const Constraint& constraint) const;
};

/// The body or joint that a coordinate or constraint would be named after.
std::string ownerOf(const std::string& name);

/// Gives orientation coordinates to those point masses that need them.
void decideWhichBodiesTurn(Linkage& linkage, const std::vector<Entry>& bodyEntries);

/// For each body, the lowest index among those that joints and springs connect it to, the ground aside.
std::vector<int> connectedGroups(const Linkage& linkage);

/// Sets Joint::inLoop, in linear time.
void findLoops(Linkage& linkage);

/// Sets Joint::walked and Joint::pinned.
void planStarts(Linkage& linkage);

/// Sets the initial state: the typed pose, moved by the joints outside loops that start elsewhere than at 0,
/// and the velocities that were given. The model's typed constraints come before those of the bodies.
void setInitialState(Linkage& linkage, Expr time, Model& model);

/// Appends the shapes by which bodies, joints and springs draw themselves.
void drawLinkage(const Linkage& linkage, Model& model);

}  // namespace vinculum::bodies
