#pragma once

#include "mechanics/analysis/modes.h"
#include "mechanics/drawing/placer.h"
#include "mechanics/interaction/history.h"

namespace vinculum {

/// One cycle of a mode in the given time, on the constraints, without its growth or decay, and so large that
/// the shape that moves most travels about `reach`.
History modeMotion(const System& system, Placer placer, const Parameters& parameters, const Frame& base,
                   const Mode& mode, double reach, double seconds);

}  // namespace vinculum
