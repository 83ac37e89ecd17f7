#pragma once

#include <vector>

#include "core/ivp/point/point_solver.h"
#include "mechanics/model/model.h"
#include "mechanics/system/frame.h"

namespace vinculum {

// Each throws Error(Failure::Input) if it finds its fault at the solver's first point.

void refuseUndefinedState(const Model& model, PointSolver& point);
/// The frame is that of the point.
void refuseUndefinedForces(const Model& model, PointSolver& point, const Frame& frame);
void refuseMotionWithoutInertia(const Model& model, PointSolver& point);

/// `holds` tells whether the values that the scene holds were held.
[[noreturn]] void refuseUnmetConstraints(const Model& model, const std::vector<int>& unmet, bool onPositions,
                                         bool holds);

}  // namespace vinculum
