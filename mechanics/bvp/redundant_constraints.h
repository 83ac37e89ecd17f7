#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "mechanics/start/start.h"

namespace vinculum {

/// Constraints, indexed as Frame::multiplier, that follow from the others all along a run from the start.
std::vector<int> constraintsToDrop(const std::shared_ptr<const System>& system, const Start& start,
                                   double end, const std::function<bool()>& keepGoing);

}  // namespace vinculum
