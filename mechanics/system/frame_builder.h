#pragma once

#include <span>

#include "core/ivp/phases/phases.h"
#include "mechanics/system/frame.h"

namespace vinculum {

/// Makes frames from states and from within steps. It has its own solver, so that rows never change a step.
class FrameBuilder {
public:
  /// Follows the workspace's choice of constraints. Frames get no forces of contact or friction.
  explicit FrameBuilder(Workspace& workspace);
  /// For the present phase.
  FrameBuilder(const NonsmoothDae& system, Phases& phases);

  /// The energy, less work done, at which the energy error is 0.
  double referenceEnergy = 0;

  void build(const State& state, Frame& frame);
  /// How many times the next function takes at once.
  int batchSize() const { return work_.redundancy.droppedCount() > 0 ? 1 : laneCount; }
  /// At times within the integrator's last step, projected as its method projects.
  void build(const Integrator& integrator, std::span<const double> times, Frame* frames);

private:
  void followMask();
  void complete(const Lanes& work, int count, Frame* frames);

  void addSites(int lane, Frame& frame);

  const NonsmoothDae* system_ = nullptr;
  Phases* phases_ = nullptr;
  std::vector<SiteForce> forces_;
  Workspace& work_;
  PointSolver point_;
  Projector projector_;
  Redundancy redundancy_;
  bool masked_ = false;
};

/// Where Frame::contact has the impulse of a point of the system.
std::size_t placeOfImpulse(const NonsmoothDae& system, int site);

}  // namespace vinculum
