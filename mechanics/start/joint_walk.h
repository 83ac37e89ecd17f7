#pragma once

#include <vector>

#include "core/ivp/point/point_solver.h"
#include "mechanics/model/model.h"

namespace vinculum {

struct JointWalk {
  bool moved = false;
  std::vector<int> unmet;  // the constraints that stopped it
};

/// Takes the joints in loops from the typed pose to the starts that the solver's first point holds for them.
/// It goes little by little, so that each loop stays on its branch.
JointWalk walkJointsToTheirStarts(const bodies::Linkage& linkage, PointSolver& point);

}  // namespace vinculum
