#pragma once

#include "core/ivp/phases/islands.h"

namespace vinculum {

/// The forces of the sites within one phase, and how far each is from its bound.
class PhaseForces {
public:
  /// The builder is needed only if the phase has intricate sites.
  PhaseForces(SiteGauge& gauge, const Phase& phase, const RosterDae* roster, IslandBuilder* builder);

  /// From a lane of a point of the phase's system, which must be evaluated and accelerated.
  void read(PointSolver& point, int lane);
  /// The same, but where forces are not unique it takes any that give the motion.
  void readMultipliers(PointSolver& point, int lane);
  /// After read(), gives that lane the multipliers of the system's own constraints that go with the forces.
  void correctMultipliers(PointSolver& point, int lane);

  const SiteForce& force(int site) const { return forces_[site]; }
  double margin(int site) const { return margins_[site]; }
  /// Of a site that is not open; it needs the point evaluated only.
  contact::Direction slip(const PointSolver& point, int site, int lane) const;

private:
  void solveIntricate(PointSolver& point, int lane);

  SiteGauge& gauge_;
  const Phase& phase_;
  const RosterDae* roster_;
  IslandBuilder* builder_;
  std::vector<SiteForce> forces_;
  std::vector<double> margins_;
};

/// Puts the forces of an island's blocks in their sites' places.
void storeForces(const IslandBuilder& builder, const Island& island, const contact::Solution& solution,
                 std::vector<SiteForce>& forces);

}  // namespace vinculum
