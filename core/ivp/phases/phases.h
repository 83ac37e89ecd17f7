#pragma once

#include <cstdint>
#include <memory>

#include "core/ivp/control/integrator.h"
#include "core/ivp/phases/nonsmooth_dae.h"
#include "core/ivp/phases/phase.h"

namespace vinculum {

/// One run, as smooth phases that are joined at instants. Within a phase the same sites act, and an
/// Integrator takes the steps; at an instant there may be an impact, and a Transition chooses the next.
/// Any call that moves on may throw ContactFailure.
class Phases {
public:
  /// A contact's state: no point is closed; some are; and there is friction, and none of them slips.
  static constexpr int openState = 0, closedState = 1, stuckState = 2;

  struct Counts {
    std::int64_t steps = 0, rejected = 0, iterations = 0, factorisations = 0;
  };

  /// The start needs t, y and z, on the system's own constraints. It is an instant too.
  Phases(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings,
         State start, double dissipated = 0);
  ~Phases();

  /// That of the present phase.
  Integrator& integrator();
  /// Of all phases.
  Counts counts() const;

  bool finished() const;
  /// Throws StepFailure too, and then leaves reached() as it was.
  void step();
  /// How far the last step is the motion. Only t, y, z and the integral are given at a boundary.
  const State& reached() const;
  /// Whether the phase ends there, so that cross() must come before the next step.
  bool isAtBoundary() const;
  void cross();
  /// Ends the last step at the time of a state, and goes on from that. Its loss counts as dissipated.
  void restart(State state, double loss);

  /// The last that was passed.
  const Instant& instant() const;
  /// By site; empty if the system has none.
  const std::vector<SiteMode>& modes() const;
  const std::vector<int>& contactStates() const;
  /// Whether a point's coefficient, or a counted friction's bound, is more than 0.
  bool hasFriction(int site) const;
  /// The forces of the sites, at a lane of an evaluated and accelerated point of the integrator's system.
  /// Where they are not unique, it changes the multipliers to go with them.
  void findForces(PointSolver& point, int lane, std::vector<SiteForce>& forces);
  /// At a time in the last step, up to reached().
  double dissipated(double time) const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

/// Throws ContactFailure if some points overlap at a state.
void refuseOverlap(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings,
                   const State& state);
/// Moves y by the least that ends all overlaps, and says if there were any. Throws ContactFailure.
bool separate(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings,
              State& state);

}  // namespace vinculum
