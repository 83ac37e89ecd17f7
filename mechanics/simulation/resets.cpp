#include "mechanics/simulation/resets.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "mechanics/start/initial_momenta.h"
#include "mechanics/start/start.h"

namespace vinculum {
namespace {

// A flight of this part of the longest has a height near rounding, and the next crossing would be missed.
constexpr double shortestInterval = 1e-5;
// One short interval may be chance.
constexpr int tellingShortenings = 2;

std::vector<Expr> valuesOf(const Model& model, std::vector<std::size_t>& firstValues) {
  std::vector<Expr> values;
  for (const Event& event : model.events) {
    firstValues.push_back(values.size());
    for (const Event::Assignment& reset : event.resets) values.push_back(reset.value);
  }
  return values;
}

}  // namespace

Resets::Resets(const System& system, std::span<const double> parameters)
    : system_(system),
      parameters_(parameters.begin(), parameters.end()),
      values_(system, valuesOf(system.model(), firstValues_)) {
  values_.setParameters(parameters);
}

void Resets::watchPace(std::size_t event, double time) {
  const auto [found, isFirst] = paces_.try_emplace(event, Pace{time});
  if (isFirst) return;
  Pace& pace = found->second;
  const double interval = time - pace.last;
  const double ratio = interval / pace.interval;
  pace = {time, interval, std::max(pace.longest, interval), ratio < 1 ? pace.shortenings + 1 : 0};
  if (pace.shortenings < tellingShortenings || interval * ratio > shortestInterval * pace.longest) return;
  throw Error(
      Failure::Numerics,
      fmt::format("stopped at t = {:.10g}: the event {} comes ever faster, and would come infinitely often. "
                  "A reset cannot pass that; for something that bounces, use a 'unilateral' constraint with "
                  "a 'restitution'",
                  time, inQuotes(system_.model().events[event].name)));
}

Frame Resets::apply(const std::vector<std::size_t>& events, const Frame& before) {
  const Model& model = system_.model();
  const std::vector<double>& values = values_(before);
  Frame after = before;
  std::vector<bool> isVelocity(model.coordinates.size(), !model.hamiltonian);
  for (const std::size_t index : events) {
    const Event& event = model.events[index];
    watchPace(index, before.time);
    for (std::size_t at = firstValues_[index]; const Event::Assignment& reset : event.resets) {
      const double value = values[at++];
      if (!std::isfinite(value)) {
        throw Error(Failure::Numerics,
                    fmt::format("stopped at t = {:.10g}: the event {} sets a value that is not "
                                "a finite number; check its 'set' at this time",
                                before.time, inQuotes(event.name)));
      }
      for (std::size_t i = 0; i < model.coordinates.size(); ++i) {
        const Coordinate& coordinate = model.coordinates[i];
        if (reset.variable == coordinate.position) after.position[i] = value;
        if (reset.variable == coordinate.velocity) after.velocity[i] = value;
        if (reset.variable == coordinate.momentum) after.momentum[i] = value;
        isVelocity[i] = isVelocity[i] || reset.variable == coordinate.velocity;
      }
    }
  }
  try {
    State state{.t = after.time, .y = after.position, .x = after.velocity};
    for (std::size_t i = 0; i < isVelocity.size(); ++i)
      state.x[i] = isVelocity[i] ? state.x[i] : after.momentum[i];
    if (model.hamiltonian) findMomenta(system_, parameters_, state, isVelocity);
    return findStartNear(system_, parameters_, std::move(state)).frame;
  } catch (const Error& error) {
    throw Error(Failure::Numerics, fmt::format("stopped at t = {:.10g}: after the event {}, {}", before.time,
                                               inQuotes(model.events[events.front()].name), error.what()));
  }
}

}  // namespace vinculum
