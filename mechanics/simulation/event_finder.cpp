#include "mechanics/simulation/event_finder.h"

#include <algorithm>
#include <cmath>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

std::vector<Expr> conditionsOf(const std::vector<Event>& events) {
  std::vector<Expr> conditions;
  conditions.reserve(events.size());
  for (const Event& event : events) conditions.push_back(event.when);
  return conditions;
}

double signOf(double value) {
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

}  // namespace

EventFinder::EventFinder(const System& system, std::span<const double> parameters, const Frame& start)
    : events_(system.model().events), probe_(system, conditionsOf(events_)), startTime_(start.time) {
  probe_.setParameters(parameters);
  for (const double value : probe_(start)) sides_.push_back(signOf(value));
}

std::vector<Lanes> EventFinder::sample(Integrator& integrator, FrameBuilder& builder, const Lanes& times) {
  const int batch = builder.batchSize();
  for (int i = 0; i < laneCount; i += batch)
    builder.build(integrator, std::span(times.lane).subspan(i, batch), &frames_[i]);
  std::vector<Lanes> values(events_.size());
  for (int lane = 0; lane < laneCount; ++lane) {
    const std::vector<double>& current = probe_(frames_[lane]);
    for (std::size_t e = 0; e < events_.size(); ++e) values[e][lane] = current[e];
  }
  return values;
}

Frame EventFinder::locate(Integrator& integrator, FrameBuilder& builder, std::size_t event, Sample before,
                          Sample after) {
  Frame frame;
  const auto valueAt = [&](double time) {
    builder.build(integrator, {&time, 1}, &frame);
    return probe_(frame)[event];
  };
  const StepView step = integrator.lastStep();
  const double h = step.to.t - step.from.t;
  const double resolution = 1e-15 * (h + std::abs(after.time));

  const double span = std::abs(after.value - before.value);
  // The Illinois method, with a bisection now and then in case the function jumps.
  double time = before.time;
  double value = valueAt(time);
  for (int iteration = 0;
       iteration < 200 && before.value != 0 && std::abs(after.time - before.time) > resolution; ++iteration) {
    const double part = iteration % 4 == 3 ? 0.5 : before.value / (before.value - after.value);
    time = before.time + (part > 0 && part < 1 ? part : 0.5) * (after.time - before.time);
    value = valueAt(time);
    if (value == 0) break;
    before = signOf(value) == signOf(after.value) ? Sample{before.time, before.value / 2} : after;
    after = {time, value};
  }

  // Across a jump or a pole there is no zero to come closer to.
  if (!(std::abs(value) < 1e-3 * span)) return frame;
  const Frame onPolynomial = frame;
  const double offset = (time - step.from.t < h / 2 ? 1e-5 : -1e-5) * h;
  const double slope = (valueAt(time + offset) - value) / offset;
  for (int iteration = 0; iteration < 6; ++iteration) {
    const State* exact = integrator.stepAside(time);
    if (exact == nullptr) break;
    builder.build(*exact, frame);
    const double change = probe_(frame)[event] / slope;
    if (std::abs(change) <= (iteration == 0 ? resolution : 1e-13 * h + resolution)) return frame;
    time -= change;
    if (!(std::abs(time - onPolynomial.time) < 0.05 * h)) break;
  }
  return onPolynomial;
}

void EventFinder::searchWindow(Integrator& integrator, FrameBuilder& builder, std::size_t event,
                               const Lanes& window, const Lanes& valuesInWindow, Crossings& crossings) {
  Lanes times = window, values = valuesInWindow;
  const StepView step = integrator.lastStep();
  double& lastSide = sides_[event];
  const auto crosses = [&] {
    return std::ranges::any_of(values.lane, [&](double x) { return x * lastSide < 0; });
  };
  for (int pass = 0; pass < 12 && lastSide != 0 && !crosses(); ++pass) {
    const std::optional<Lanes> closer = closerLook(times, values);
    if (!closer) break;
    times = *closer;
    values = sample(integrator, builder, times)[event];
  }
  for (int lane = 0; lane < laneCount; ++lane) {
    const double side = signOf(values[lane]);
    const auto barred = side > 0 ? Event::Direction::Falling : Event::Direction::Rising;
    if (side * lastSide < 0 && events_[event].direction != barred) {
      const Sample before = lane > 0 ? Sample{times[lane - 1], values[lane - 1]} : Sample{times[0], 0};
      Frame at = locate(integrator, builder, event, before, {times[lane], values[lane]});
      // A run that starts on the zero, but for rounding, has not crossed it.
      if (at.time - startTime_ > 1e-9 * (step.to.t - step.from.t))
        crossings.emplace_back(event, std::move(at));
    }
    if (side != 0) lastSide = side;
  }
}

bool EventFinder::search(Integrator& integrator, FrameBuilder& builder, std::vector<EventRecord>& found) {
  const StepView step = integrator.lastStep();
  const double h = step.to.t - step.from.t;
  Crossings crossings;
  const auto stops = [&](const auto& crossing) { return events_[crossing.first].stops; };
  bool stopped = false;
  for (scan_.begin(h, 0, 1); !scan_.finished() && !stopped;) {
    Lanes times = scan_.window();
    for (double& time : times.lane) time = time < 1 ? step.from.t + time * h : step.to.t;
    const std::vector<Lanes> values = sample(integrator, builder, times);
    double roughness = 0;
    for (const Lanes& ofOne : values) roughness = std::max(roughness, Scan::roughness(ofOne));
    if (!scan_.accept(roughness)) continue;
    const std::ptrdiff_t earlier = std::ssize(crossings);
    for (std::size_t e = 0; e < events_.size(); ++e)
      searchWindow(integrator, builder, e, times, values[e], crossings);
    stopped = std::any_of(crossings.begin() + earlier, crossings.end(), stops);
  }
  std::stable_sort(crossings.begin(), crossings.end(),
                   [](const auto& a, const auto& b) { return a.second.time < b.second.time; });
  for (auto& [e, frame] : crossings) {
    found.push_back({events_[e].name, std::move(frame)});
    if (events_[e].stops) return true;
  }
  return false;
}

}  // namespace vinculum
