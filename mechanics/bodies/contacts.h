#pragma once

#include "mechanics/bodies/linkage.h"

namespace vinculum::bodies {

/// In all the contacts between the bodies of a scene.
constexpr std::size_t mostContactPoints = 50'000;

Pair readPair(const Entry& entry, const Linkage& linkage);

/// Appends the contact between all the solids of two bodies, which must have their coordinates.
void addPairContact(Pair& pair, const Entry& entry, Linkage& linkage, Model& model);

/// Appends the contacts of a rope or of a joint's limits, and the joint's friction. It must have its
/// equations.
void addJointContacts(Joint& joint, const Linkage& linkage, Model& model);

}  // namespace vinculum::bodies
