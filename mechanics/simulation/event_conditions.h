#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/ivp/dae/features.h"
#include "mechanics/system/frame_builder.h"
#include "mechanics/system/probe.h"

namespace vinculum {

/// The conditions of a model's events within a step: their values, whether a sign is more than noise, and
/// where it changes.
class EventConditions {
public:
  EventConditions(const System& system, const std::vector<Event>& events, std::span<const double> parameters);

  /// Where an event's value stands among those below. The arguments of its features follow it, and its `if`.
  std::size_t place(std::size_t event) const { return conditions_[event].place; }
  std::span<const Feature> features(std::size_t event) const { return conditions_[event].features; }
  const std::vector<double>& at(const Frame& frame) { return probe_(frame); }

  /// Whether the event's `if` holds, or it has none.
  bool isAllowed(std::size_t event, const Frame& frame) {
    return probe_(frame)[place(event) + features(event).size() + 1] != 0;
  }

  /// All that follows is about the integrator's last step.
  void turnTo(Integrator& integrator, FrameBuilder& builder);
  void sample(const Lanes& times, std::vector<Lanes>& values);
  /// Valid until the next call of any kind.
  const Frame& frameAt(double time);
  double valueAt(std::size_t event, double time);

  /// The bound on a step's error is generous; `SlightError` is a part of it that is below the tolerance.
  enum class Doubt { Noise, SlightError, NoiseAndStepError };
  /// How much the condition may differ for states within the doubt, and by its own rounding.
  double spread(std::size_t event, double time, Doubt doubt);
  /// Whether no state within the doubt would give the condition another sign.
  bool isClearOfZero(std::size_t event, double time, Doubt doubt);
  /// Whether a step aside, which has the method's full order, gives at least half of what the polynomial
  /// does.
  bool holdsAtFullOrder(std::size_t event, double time);

  struct Sample {
    double time, value;
  };
  struct Zero {
    Frame frame;
    double timeOnPolynomial;
  };
  /// On the step's polynomial first, then by steps aside, which have the method's full order. Nothing if the
  /// sign changes by a pole or a wrap.
  std::optional<Zero> locate(std::size_t event, Sample before, Sample after);

private:
  struct Condition {
    std::vector<Feature> features;
    std::size_t place;
  };
  static Probe compile(const System& system, const std::vector<Event>& events,
                       std::vector<Condition>& conditions);

  /// Narrows a bracket to rounding; `after` is then the latest guess, on either side.
  void closeIn(std::size_t event, Sample& before, Sample& after);
  bool breaksBetween(std::size_t event, double first, double second);
  bool isPole(std::size_t event, double time, double span);
  std::optional<Frame> polish(std::size_t event, double time, double slope);
  double resolutionAt(double time) const;

  const bool isHamiltonian_;
  std::vector<Condition> conditions_;
  Probe probe_, termSizes_;
  Integrator* integrator_ = nullptr;
  FrameBuilder* builder_ = nullptr;
  double h_ = 0;
  std::optional<Uncertainty> uncertainty_;
  std::array<Frame, laneCount> frames_;
};

}  // namespace vinculum
