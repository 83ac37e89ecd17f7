#pragma once

#include <map>

#include "core/ivp/phases/islands.h"

namespace vinculum {

/// All that changes a state at once: impacts, the end of infinitely many, and moves out of an overlap.
class Collisions {
public:
  /// A point that leaves a surface, and the rate at which its speed from it falls.
  struct Flight {
    int site;
    double deceleration;
  };

  Collisions(SiteGauge& gauge, std::span<const double> parameters);

  /// Lets all the touching points take part in one impact, if one that is open arrives. Throws
  /// ContactFailure.
  void strike(const std::vector<int>& touching, const std::vector<SiteMode>& modes, State& state,
              Instant& instant);
  /// Closes the points whose flights would be lower than the tolerance, beside those that are `closed`. False
  /// if there are none.
  bool settle(const std::vector<Flight>& flights, const std::vector<int>& closed, State& state,
              Instant& instant);
  /// Moves the positions by the least that leaves no overlap. Throws ContactFailure.
  void separate(State& state);

private:
  void apply(const std::vector<Island>& islands, const std::vector<contact::Solution>& impulses, State& state,
             Instant& instant);
  /// When the impacts of a point would end, if they have come ever faster.
  std::optional<double> limitOfImpacts(int site, double now, double nextFlight) const;

  SiteGauge& gauge_;
  IslandBuilder builder_;
  std::map<int, std::vector<double>> impactTimes_;  // the last three of each point
};

}  // namespace vinculum
