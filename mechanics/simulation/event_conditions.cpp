#include "mechanics/simulation/event_conditions.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

// Each is tried in both directions. One alone may happen to run along the condition's zero.
constexpr int disturbances = 3;
// The bound on a step's error is some hundred tolerances.
constexpr double slightPartOfError = 1e-3;
// Of the sizes of a condition's terms.
constexpr double roundingOfTerms = 4 * std::numeric_limits<double>::epsilon();
// A bisection in every four closes any bracket within this.
constexpr int mostBracketings = 240;
// A slope is taken over this part of the first bracket, but within these parts of the step.
constexpr double slopeSpanOfBracket = 1e-2;
constexpr double leastSlopeSpan = 1e-9;
constexpr double greatestSlopeSpan = 1e-5;
// Beside a zero the values are far below their change over that span; beside a jump they are not.
constexpr double greatestRestOfZero = 0.1;
// Towards a pole they grow by more than this over that span, from both sides.
constexpr double leastRiseOfPole = 10;
// Steps aside settle to this part of the step, and within so many, or else the polynomial's zero stands.
constexpr double polishedPart = 1e-13;
constexpr int mostPolishings = 6;
constexpr double farthestPolishing = 0.05;

/// For each condition, the sum of the sizes of what is added up in it.
Probe probeOfTermSizes(const System& system, const std::vector<Event>& events) {
  const auto lock = system.lockGraph();
  std::vector<Expr> sums;
  for (const Event& event : events) {
    const Subgraph nodes({&event.when, 1});
    std::vector<Expr> sizes(nodes.size());
    for (int at = 0; at < nodes.size(); ++at) {
      const auto of = [&](int operand) { return sizes[nodes.position(nodes[at].operand(operand))]; };
      switch (nodes[at].op()) {
        case Op::Negate: sizes[at] = of(0); break;
        case Op::Add:
        case Op::Subtract: sizes[at] = of(0) + of(1); break;
        case Op::Multiply:
          sizes[at] = apply(Op::Max, of(0) * apply(Op::Abs, nodes[at].operand(1)),
                            of(1) * apply(Op::Abs, nodes[at].operand(0)));
          break;
        default: sizes[at] = apply(Op::Abs, nodes[at]);
      }
    }
    sums.push_back(sizes[nodes.position(event.when)]);
  }
  return {system, sums};
}

}  // namespace

Probe EventConditions::compile(const System& system, const std::vector<Event>& events,
                               std::vector<Condition>& conditions) {
  const auto lock = system.lockGraph();
  std::vector<Expr> expressions;
  for (const Event& event : events) {
    conditions.push_back({findFeatures({&event.when, 1}), expressions.size()});
    expressions.push_back(event.when);
    for (const Feature& feature : conditions.back().features) expressions.push_back(feature.argument);
    expressions.push_back(event.condition ? event.condition : system.model().graph->constant(1));
  }
  return {system, expressions};
}

EventConditions::EventConditions(const System& system, const std::vector<Event>& events,
                                 std::span<const double> parameters)
    : isHamiltonian_(system.model().hamiltonian),
      probe_(compile(system, events, conditions_)),
      termSizes_(probeOfTermSizes(system, events)) {
  termSizes_.setParameters(parameters);
  probe_.setParameters(parameters);
}

void EventConditions::turnTo(Integrator& integrator, FrameBuilder& builder) {
  integrator_ = &integrator;
  builder_ = &builder;
  h_ = integrator.lastStep().to.t - integrator.lastStep().from.t;
  uncertainty_.reset();
}

void EventConditions::sample(const Lanes& times, std::vector<Lanes>& values) {
  const int batch = builder_->batchSize();
  for (int i = 0; i < laneCount; i += batch)
    builder_->build(*integrator_, std::span(times.lane).subspan(i, batch), &frames_[i]);
  for (int lane = 0; lane < laneCount; ++lane) {
    const std::vector<double>& current = probe_(frames_[lane]);
    values.resize(current.size());
    for (std::size_t i = 0; i < current.size(); ++i) values[i][lane] = current[i];
  }
}

const Frame& EventConditions::frameAt(double time) {
  builder_->build(*integrator_, {&time, 1}, frames_.data());
  return frames_[0];
}

double EventConditions::valueAt(std::size_t event, double time) {
  return probe_(frameAt(time))[place(event)];
}

double EventConditions::resolutionAt(double time) const {
  return 4 * std::numeric_limits<double>::epsilon() * (h_ + std::abs(time));
}

double EventConditions::spread(std::size_t event, double time, Doubt doubt) {
  if (!uncertainty_) uncertainty_ = integrator_->uncertainty();
  const auto& [noise, all] = *uncertainty_;
  const double partOfError = doubt == Doubt::Noise ? 0 : doubt == Doubt::SlightError ? slightPartOfError : 1;
  const Frame& frame = frameAt(time);
  const double value = probe_(frame)[place(event)];
  const std::vector<double>& z = isHamiltonian_ ? frame.momentum : frame.velocity;
  const int n = static_cast<int>(z.size());
  State state = integrator_->state();
  state.integral = frame.energy - builder_->referenceEnergy - frame.energyError;
  const double rounding = roundingOfTerms * termSizes_(frame)[event];
  double greatest = std::isfinite(rounding) ? rounding : 0;
  for (int trial = 0; trial < 2 * disturbances; ++trial) {
    const int pattern = trial / 2;
    // Unequal sizes, so that a difference of two coordinates is disturbed too.
    const auto share = [&](int row) {
      const double size = 1 - std::fmod(std::numbers::phi * (row + 1) * (pattern + 1), 1) / 2;
      return (trial % 2 == 0 ? size : -size) * Rounding::sign(row, pattern);
    };
    state.t = time + share(2 * n) * resolutionAt(time);
    for (int i = 0; i < n; ++i) {
      state.y[i] = frame.position[i] + share(i) * std::lerp(noise.y[i], all.y[i], partOfError);
      state.x[i] = z[i] + share(n + i) * std::lerp(noise.z[i], all.z[i], partOfError);
    }
    builder_->build(state, frames_[1]);
    greatest = std::max(greatest, std::abs(probe_(frames_[1])[place(event)] - value));
  }
  return greatest;
}

bool EventConditions::isClearOfZero(std::size_t event, double time, Doubt doubt) {
  const double doubtful = spread(event, time, doubt);
  // That has left the frame of this time in its place.
  const double size = std::abs(probe_(frames_[0])[place(event)]);
  return std::isinf(size) || !(doubtful >= size);
}

bool EventConditions::holdsAtFullOrder(std::size_t event, double time) {
  if (time >= integrator_->lastStep().to.t) return true;
  const double value = valueAt(event, time);
  const State* exact = integrator_->stepAside(time);
  if (exact == nullptr) return true;
  builder_->build(*exact, frames_[1]);
  return probe_(frames_[1])[place(event)] / value > 0.5;
}

// The Illinois method, with a bisection now and then in case the function jumps.
void EventConditions::closeIn(std::size_t event, Sample& before, Sample& after) {
  if (before.value == 0) after = before;
  const double resolution = resolutionAt(after.time);
  double weighted = before.value;
  for (int i = 0; i < mostBracketings && after.value != 0 && std::abs(after.time - before.time) > resolution;
       ++i) {
    const double part = i % 4 == 3 ? 0.5 : weighted / (weighted - after.value);
    const double time = before.time + (part > 0 && part < 1 ? part : 0.5) * (after.time - before.time);
    const double value = valueAt(event, time);
    if ((value < 0) == (after.value < 0)) {
      weighted /= 2;
    } else {
      before = after;
      weighted = before.value;
    }
    after = {time, value};
  }
}

bool EventConditions::breaksBetween(std::size_t event, double first, double second) {
  const std::vector<double> atFirst = probe_(frameAt(first));
  const std::vector<double>& atSecond = probe_(frameAt(second));
  bool breaks = false;
  std::size_t i = place(event);
  for (const Feature& feature : features(event)) {
    ++i;
    if (applyOp(Op::Sign, atFirst[i]) == applyOp(Op::Sign, atSecond[i])) continue;
    if (feature.kind == Feature::Kind::Jump || feature.kind == Feature::Kind::Corner) return false;
    breaks = breaks || feature.kind == Feature::Kind::Divisor || feature.kind == Feature::Kind::Cut;
  }
  return breaks;
}

bool EventConditions::isPole(std::size_t event, double time, double span) {
  const auto fallsAway = [&](double side) {
    const double beside = valueAt(event, time + 2 * side * resolutionAt(time));
    return std::abs(beside) > leastRiseOfPole * std::abs(valueAt(event, time + side * span));
  };
  return fallsAway(-1) && fallsAway(1);
}

std::optional<Frame> EventConditions::polish(std::size_t event, double time, double slope) {
  const double first = time;
  Frame frame;
  for (int i = 0; i < mostPolishings && std::abs(time - first) < farthestPolishing * h_; ++i) {
    const State* exact = integrator_->stepAside(time);
    if (exact == nullptr) break;
    builder_->build(*exact, frame);
    const double change = probe_(frame)[place(event)] / slope;
    if (std::abs(change) <= resolutionAt(time) + (i == 0 ? 0 : polishedPart * h_)) return frame;
    time -= change;
  }
  return std::nullopt;
}

std::optional<EventConditions::Zero> EventConditions::locate(std::size_t event, Sample before, Sample after) {
  const double span = std::clamp(slopeSpanOfBracket * (after.time - before.time), leastSlopeSpan * h_,
                                 greatestSlopeSpan * h_);
  closeIn(event, before, after);
  const double time = after.time;
  const double offset = time - integrator_->lastStep().from.t < h_ / 2 ? span : -span;
  const double change = valueAt(event, time + offset) - after.value;
  const double rest = after.value == 0 ? 0 : std::max(std::abs(before.value), std::abs(after.value));
  // Were the span to reach across a jump, the change would be that jump, and the rest a good part of it.
  if (rest < greatestRestOfZero * std::abs(change)) {
    if (std::optional<Frame> exact = polish(event, time, change / offset))
      return Zero{std::move(*exact), time};
  } else if (breaksBetween(event, before.time, after.time) || isPole(event, time, span)) {
    return std::nullopt;
  }
  return Zero{frameAt(time), time};
}

}  // namespace vinculum
