#pragma once

#include <span>

#include "core/ivp/control/integrator.h"
#include "mechanics/system/frame.h"

namespace vinculum {

/// Makes frames from states and from within steps. It has its own solver, so that rows never change a step.
class FrameBuilder {
public:
  /// Follows the workspace's choice of constraints.
  explicit FrameBuilder(Workspace& workspace);

  /// The energy, less work done, at which the energy error is 0.
  double referenceEnergy = 0;
  /// How many of the last multipliers are those of sliding, which frames leave out.
  int hiddenMultipliers = 0;

  void build(const State& state, Frame& frame);
  /// How many times the next function takes at once.
  int batchSize() const { return work_.redundancy.droppedCount() > 0 ? 1 : laneCount; }
  /// At times within the integrator's last step, projected as its method projects.
  void build(const Integrator& integrator, std::span<const double> times, Frame* frames);

private:
  void followMask();
  void complete(const Lanes& work, int count, Frame* frames);

  Workspace& work_;
  PointSolver point_;
  Projector projector_;
  Redundancy redundancy_;
  bool masked_ = false;
};

}  // namespace vinculum
