#pragma once

#include <memory>
#include <span>
#include <vector>

#include "mechanics/drawing/placer.h"

namespace vinculum {

/// A point of a shape: in its own axes, or for a rod x of the way along it.
Point toLocal(Shape::Kind kind, const Pose& pose, Point point);
Point toWorld(Shape::Kind kind, const Pose& pose, Point local);

/// A hand on one shape of a mechanism. It acts as a force, so that its work enters the energy balance.
class Grip {
public:
  /// Takes a fresh model of the scene, and a shape that Placer::grippable allows.
  Grip(Model model, int shape);

  /// Has the scene's coordinates, and its parameters followed by the hand's.
  const std::shared_ptr<const System>& system() const { return system_; }

  /// The mass that the hand feels in the direction in which the point gives most easily. It is capped, since
  /// at a pivot or a dead centre it is infinite, and a spring to match would tear the mechanism apart a
  /// moment later.
  double massAt(std::span<const double> parameters, const Frame& frame, Point local) const;

  /// The parameters of system() for a damped spring from the point to the target, which swings that mass at
  /// that angular frequency.
  static std::vector<double> pulling(std::span<const double> parameters, Point local, Point target,
                                     double mass, double frequency);

  /// The mechanism at rest, moved along all its constraints until the point is as near the target as it will
  /// go.
  Frame moved(std::span<const double> parameters, Frame frame, Point local, Point target) const;

private:
  struct Mobility;
  Mobility mobility(std::span<const double> parameters, const Frame& frame, Point local) const;

  std::shared_ptr<const System> system_;
  /// The point's position and acceleration.
  std::optional<Probe> point_;
  /// The most that it accelerates under a unit force, through any one coordinate set free.
  std::optional<Probe> ease_;
};

}  // namespace vinculum
