#pragma once

#include <string>
#include <vector>

#include "mechanics/system/system.h"

// What can go wrong once a scene of bodies has been read, in terms of its bodies and joints.
namespace vinculum::bodies {

/// What to add to the message of a run that has jammed; empty when the joints suggest nothing.
std::string adviceOnJam(const Model& model);

// These put a fault of the start in terms of bodies and joints. They return if it concerns typed things.

void refuseBodyWithoutInertia(const Model& model, int coordinate);
/// `unmet` are constraints or initial rates, worst first.
void refuseUnmetJoints(const Model& model, const std::vector<int>& unmet, bool onPositions);

}  // namespace vinculum::bodies
