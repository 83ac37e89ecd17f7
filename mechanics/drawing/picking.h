#pragma once

#include <optional>
#include <vector>

#include "mechanics/drawing/drawing.h"

namespace vinculum {

struct Hit {
  int shape;
  Point at;
};

/// The first of the allowed shapes along a ray with a unit direction, each taken `margin` larger all round.
std::optional<Hit> firstHit(const Drawing& drawing, Point origin, Point direction, double margin,
                            const std::vector<bool>& allowed);

}  // namespace vinculum
