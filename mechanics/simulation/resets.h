#pragma once

#include <map>
#include <optional>

#include "mechanics/system/probe.h"

namespace vinculum {

/// What the events of a model `set`.
class Resets {
public:
  Resets(const System& system, std::span<const double> parameters);

  /// The frame after those of the model's events, all of which see the one before, moved onto the constraints
  /// as a start is. Throws Error(Failure::Numerics).
  Frame apply(const std::vector<std::size_t>& events, const Frame& before);

private:
  /// Refuses an event that comes ever faster.
  void watchPace(std::size_t event, double time);

  struct Pace {
    double last = 0, interval = 0, longest = 0;
    int shortenings = 0;  // in a row
  };

  const System& system_;
  const std::vector<double> parameters_;
  std::vector<std::size_t> firstValues_;  // by event
  Probe values_;
  std::map<std::size_t, Pace> paces_;
};

}  // namespace vinculum
