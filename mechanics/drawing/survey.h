#pragma once

#include <vector>

#include "mechanics/drawing/placer.h"

namespace vinculum {

/// What a look ahead at the motion tells about how to show it.
struct Survey {
  Bounds all;                            // of everything, throughout
  Bounds aboutFocus;                     // of what moves, relative to Placement::follow
  double ballRadius = 0, rodRadius = 0;  // for shapes that leave them open
  double fastest = 0, strongest = 0;     // of the velocity and force arrows
  double hardest = 0;                    // of the impacts
  Point up{0, 0, 1}, from{0, 0, 1};      // unit vectors; the second points at the eye
  bool planar = false;
  bool follows = false;

  /// Widens the bounds and the arrows' scales to take in one more instant.
  void include(const Model& model, const Placer& placer, const Placement& placement);
};

/// Frames from the start of a scene's own run: up to `count`, evenly spaced, but only as many as a short time
/// allows and the numerics give. Refuses a scene that cannot start.
std::vector<Frame> previewFrames(const std::shared_ptr<const System>& system, int count, double seconds);

/// Needs at least one frame.
Survey survey(const System& system, Placer& placer, const std::vector<Frame>& frames);

}  // namespace vinculum
