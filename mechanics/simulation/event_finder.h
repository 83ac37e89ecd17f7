#pragma once

#include <optional>
#include <vector>

#include "core/ivp/kinks/feature_watch.h"
#include "core/ivp/kinks/scan.h"
#include "mechanics/simulation/event_conditions.h"

namespace vinculum {

/// Finds the zero crossings of a model's events, without changing the steps. A crossing counts once the
/// condition is clear of zero on the other side.
class EventFinder {
public:
  struct Found {
    std::size_t event;
    Frame frame;
  };

  /// Those that `stop` end the search: whatever follows them depends on what is done about them.
  EventFinder(const System& system, std::vector<Event> events, std::span<const double> parameters,
              const Frame& start);

  /// Appends the events of the last step, as far as `until`, in their order, up to the instant of the first
  /// that stops. True if one does; all of that instant then have its frame. The next step may start from
  /// `until`, with another integrator and builder.
  bool search(Integrator& integrator, FrameBuilder& builder, double until, std::vector<Found>& found);
  /// The next step starts from a new state. A zero on which that lands is no crossing.
  void restart(const Frame& start);
  /// The next step begins a new phase. A condition that has come to 0 with it has reached its event.
  void passInstant() { isAfterInstant_ = true; }

private:
  using Sample = EventConditions::Sample;

  struct Crossing {
    std::size_t event;
    Sample before, after;
  };
  /// What is known of one condition.
  struct Track {
    FeatureWatch watch;
    double side = 0;                 // of zero, on which it was last clear of it; 0 if it never was
    Sample last{};                   // in the step being searched
    std::optional<Crossing> opened;  // to the other side, but not yet clear of zero
    double leftZero = -HUGE_VAL;     // if it began on zero, when it came clear of it
    double firedAt = -HUGE_VAL;
    std::optional<EventConditions::Zero> awaited{};  // of the crossing that the step before left opened
  };

  void scan(const StepView& step);
  /// Takes a window of the scan, and looks closer wherever the event's features ask for it.
  void followFeatures(std::size_t event, const Lanes& times);
  /// Takes the event's next values.
  void follow(std::size_t event, const Lanes& window, const Lanes& valuesInWindow, bool inFeature);
  /// Appends a window's samples to `samples_`, and closer ones wherever zeros may hide between them.
  void gather(std::size_t event, const Lanes& times, const Lanes& values, int depth);
  /// Whether the condition is well away from zero both before and after a time, as it is not near a rest.
  bool isPassing(std::size_t event, double time);
  /// Whether the condition's value is only the polynomial's error, of which a fixed step has no estimate.
  bool isRippleOfPolynomial(std::size_t event, double time);
  bool isClear(std::size_t event, double time, bool inFeature);
  void confirm(std::size_t event, double side);
  /// Settles a crossing too near the end of the search to have come clear of zero.
  void lookBeyond(std::size_t event, double h);
  /// Finds which side each condition is on as a run or a phase begins.
  void takeSides(std::vector<Found>& found);
  bool record(std::vector<Found>& found);
  /// Keeps the zero of a crossing that only the next step can confirm.
  void await(std::size_t event);

  const std::vector<Event> events_;
  EventConditions conditions_;
  double startTime_ = 0;
  double lastRecorded_ = -HUGE_VAL;
  double instantTime_ = 0;  // at which the step being searched begins
  bool isAfterInstant_ = false;
  std::vector<Track> tracks_;
  Scan scan_;

  double stepStart_ = 0, stepEnd_ = 0;
  double from_ = 0, until_ = 0;
  double instant_ = 0;  // times that differ by less are the same
  std::vector<Crossing> crossings_;
  std::vector<Sample> samples_;
  int looksLeft_ = 0;
  std::vector<Lanes> values_, closerValues_;
};

}  // namespace vinculum
