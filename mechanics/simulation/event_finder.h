#pragma once

#include <array>
#include <vector>

#include "core/ivp/kinks/scan.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/frame_builder.h"
#include "mechanics/system/probe.h"

namespace vinculum {

/// Finds the zero crossings of a model's events, without changing the steps.
class EventFinder {
public:
  EventFinder(const System& system, std::span<const double> parameters, const Frame& start);

  /// Appends the events of the last step in their order, up to the first that stops the run. True if one
  /// does.
  bool search(Integrator& integrator, FrameBuilder& builder, std::vector<EventRecord>& found);

private:
  struct Sample {
    double time, value;
  };

  using Crossings = std::vector<std::pair<std::size_t, Frame>>;
  /// Appends those of one event among its values at the window's times.
  void searchWindow(Integrator& integrator, FrameBuilder& builder, std::size_t event, const Lanes& window,
                    const Lanes& valuesInWindow, Crossings& crossings);
  /// Each event's value at the times, which lie in the last step.
  std::vector<Lanes> sample(Integrator& integrator, FrameBuilder& builder, const Lanes& times);
  /// On the step's polynomial first, then by steps aside, which have the method's full order.
  Frame locate(Integrator& integrator, FrameBuilder& builder, std::size_t event, Sample before, Sample after);

  const std::vector<Event>& events_;

  Probe probe_;
  const double startTime_;

  std::vector<double> sides_;  // the sign of each event's last value that was not 0
  std::array<Frame, laneCount> frames_;
  Scan scan_;
};

}  // namespace vinculum
