#pragma once

#include <memory>

#include "core/ivp/phases/collisions.h"

namespace vinculum {

/// Chooses each phase of a run. No other code decides which sites act.
class Transition {
public:
  Transition(SiteGauge& gauge, std::span<const double> parameters);

  /// Passes an instant: solves its impact, if there is one, and then the forces, and replaces the phase.
  /// `timeScale` is a time in which the motion changes little. Throws ContactFailure, and leaves the phase.
  Instant cross(State& state, Phase& phase, const std::vector<Trigger>& triggers, double timeScale);

  /// See Collisions::separate.
  void separate(State& state) { collisions().separate(state); }
  /// A sliding point whose friction all but cancels what its normal force does to its gap; -1 if none.
  int findJam(const State& state, const Phase& phase);

  /// Null until a phase has had a site that is not open.
  IslandBuilder* builder() { return builder_.get(); }
  /// How fast the slip of a site changed at the last instant, and how fast its friction alone could change
  /// it.
  std::pair<double, double> slipAccelerations(int site) const { return slipAccelerations_[site]; }

private:
  struct Selection;

  Collisions& collisions();
  bool has(int site, Trigger::Kind kind) const;
  bool contactHas(int site, Trigger::Kind kind) const;
  std::vector<int> touchingPoints(const Phase& phase) const;
  std::vector<int> kinksAtRest(const Phase& phase) const;
  void prepareBuilder(const std::vector<int>& kinks);
  /// The modes that the velocities leave possible.
  Selection begin(const State& state, const Phase& before, const std::vector<int>& touching,
                  const std::vector<int>& kinks);
  void choose(Selection& selection, const Phase& before, double time);
  bool releaseFleetingKinks(const Selection& selection, std::vector<int>& kinks);
  Phase conclude(Selection& selection, double timeScale);

  SiteGauge& gauge_;
  const std::vector<double> parameters_;
  std::unique_ptr<Collisions> collisions_;
  std::unique_ptr<IslandBuilder> builder_;
  std::vector<Trigger> triggers_;  // of the instant being passed
  bool velocitiesJumped_ = false;
  std::vector<std::pair<double, double>> slipAccelerations_;
};

}  // namespace vinculum
