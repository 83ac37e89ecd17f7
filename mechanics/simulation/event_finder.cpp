#include "mechanics/simulation/event_finder.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

// Times within this part of a step are one instant: a run at the usual tolerance cannot tell them apart.
constexpr double instantOfStep = 1e-9;
constexpr double instantOfTime = 16 * std::numeric_limits<double>::epsilon();
// A step's polynomial holds about this far past its end.
constexpr double reachBeyondStep = 0.02;
// The time in which a condition leaves zero is sought in steps of this factor.
constexpr double departureGrowth = 4;
// Features are followed down to this part of a window.
constexpr double finestFeature = 1e-12;
// Each closer look is at a seventh of a window. The number of them in all bounds the cost.
constexpr int deepestLook = 10;
constexpr int mostLooksInWindow = 100;
// Within this part of a step that follows it, no decay falls from clear of the step's error to below it.
constexpr double partOfPassing = 0.25;
constexpr int probesOfPassing = 4;
// A polynomial's error vanishes at the ends of its step, so what is not this much larger than both is none.
constexpr double rippleOverEnds = 2;

/// Whether a function bends so much between a sample and the next that it may turn there, and near zero.
bool mayHideZeros(const Lanes& values, int gap) {
  const auto bendAt = [&](int lane) {
    lane = std::clamp(lane, 1, laneCount - 2);
    return std::abs(values[lane - 1] - 2 * values[lane] + values[lane + 1]);
  };
  const double bend = std::max(bendAt(gap), bendAt(gap + 1));
  const double first = values[gap], second = values[gap + 1];
  return std::abs(second - first) < bend &&
         ((first < 0) != (second < 0) || std::min(std::abs(first), std::abs(second)) < bend / 2);
}

double signOf(double value) {
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

}  // namespace

EventFinder::EventFinder(const System& system, std::vector<Event> events, std::span<const double> parameters,
                         const Frame& start)
    : events_(std::move(events)), conditions_(system, events_, parameters) {
  for (std::size_t e = 0; e < events_.size(); ++e) tracks_.push_back({FeatureWatch(conditions_.features(e))});
  restart(start);
}

void EventFinder::restart(const Frame& start) {
  startTime_ = until_ = start.time;
  instant_ = 0;
  for (Track& track : tracks_) track.awaited.reset();
  isAfterInstant_ = false;
  const std::vector<double>& values = conditions_.at(start);
  for (std::size_t e = 0; e < events_.size(); ++e) tracks_[e].side = signOf(values[conditions_.place(e)]);
}

void EventFinder::takeSides(std::vector<Found>& found) {
  using enum EventConditions::Doubt;
  for (std::size_t e = 0; e < events_.size(); ++e) {
    Track& track = tracks_[e];
    if (conditions_.isClearOfZero(e, instantTime_, Noise)) continue;
    const auto barred = track.side < 0 ? Event::Direction::Falling : Event::Direction::Rising;
    if (isAfterInstant_ && track.side != 0 && events_[e].direction != barred &&
        track.firedAt < instantTime_ - instant_ &&
        conditions_.isAllowed(e, conditions_.frameAt(instantTime_))) {
      found.push_back({e, conditions_.frameAt(instantTime_)});
      track.firedAt = instantTime_;
    }
    // It may leave zero and return long before the first sample, as a ball does that hardly bounces.
    track.side = 0;
    for (double lapse = instant_; track.side == 0 && from_ + lapse < until_; lapse *= departureGrowth) {
      if (!conditions_.isClearOfZero(e, from_ + lapse, Noise)) continue;
      track.leftZero = from_ + lapse;
      track.last = {track.leftZero, conditions_.valueAt(e, track.leftZero)};
      track.side = signOf(track.last.value);
    }
  }
}

bool EventFinder::isPassing(std::size_t event, double time) {
  const auto isClearBetween = [&](double outer, double inner) {
    for (int i = 0; i <= probesOfPassing; ++i) {
      const double probe = std::lerp(outer, inner, static_cast<double>(i) / probesOfPassing);
      if (conditions_.isClearOfZero(event, probe, EventConditions::Doubt::NoiseAndStepError)) return true;
    }
    return false;
  };
  const double reach = partOfPassing * (stepEnd_ - stepStart_);
  return isClearBetween(stepEnd_, std::min(time, stepEnd_ - reach)) &&
         isClearBetween(stepStart_, std::max(time, stepStart_ + reach));
}

bool EventFinder::isRippleOfPolynomial(std::size_t event, double time) {
  const auto sizeAt = [&](double when) { return std::abs(conditions_.valueAt(event, when)); };
  if (!(sizeAt(time) > rippleOverEnds * std::max(sizeAt(stepStart_), sizeAt(stepEnd_)))) return false;
  return time > stepEnd_ + instant_ || !conditions_.holdsAtFullOrder(event, time);
}

bool EventFinder::isClear(std::size_t event, double time, bool inFeature) {
  using enum EventConditions::Doubt;
  if (conditions_.isClearOfZero(event, time, NoiseAndStepError))
    return inFeature || !isRippleOfPolynomial(event, time);
  // A feature may be narrower than the step's error, which then only moves it.
  return conditions_.isClearOfZero(event, time, inFeature ? Noise : SlightError) && isPassing(event, time) &&
         (inFeature || conditions_.holdsAtFullOrder(event, time));
}

void EventFinder::confirm(std::size_t event, double side) {
  Track& track = tracks_[event];
  const auto barred = side > 0 ? Event::Direction::Falling : Event::Direction::Rising;
  if (track.side != 0 && events_[event].direction != barred) crossings_.push_back(*track.opened);
  track.side = side;
  track.opened.reset();
}

void EventFinder::gather(std::size_t event, const Lanes& times, const Lanes& values, int depth) {
  std::optional<bool> isNoise;
  for (int gap = 0; gap + 1 < laneCount; ++gap) {
    const double from = times[gap], to = times[gap + 1];
    if (depth < deepestLook && looksLeft_ > 0 && mayHideZeros(values, gap)) {
      if (!isNoise) {
        const auto [least, most] = std::ranges::minmax(values.lane);
        isNoise = most - least <= 2 * conditions_.spread(event, from, EventConditions::Doubt::Noise);
      }
      if (!*isNoise) {
        --looksLeft_;
        const Lanes closer = evenly(from, to);
        conditions_.sample(closer, closerValues_);
        gather(event, closer, Lanes(closerValues_[conditions_.place(event)]), depth + 1);
        continue;
      }
    }
    samples_.push_back({to, values[gap + 1]});
  }
}

void EventFinder::follow(std::size_t event, const Lanes& window, const Lanes& valuesInWindow,
                         bool inFeature) {
  Track& track = tracks_[event];
  samples_.assign(1, {window[0], valuesInWindow[0]});
  looksLeft_ = mostLooksInWindow;
  gather(event, window, Lanes(valuesInWindow), 0);
  const auto take = [&](Sample sample, bool isFarthest) {
    if (sample.time <= track.leftZero) return;
    const double side = signOf(sample.value);
    if (side == track.side) {
      track.opened.reset();
    } else if (side != 0) {
      if (!track.opened) track.opened = {event, track.last, sample};
      if (isFarthest && isClear(event, sample.time, inFeature)) confirm(event, side);
    }
    if (!std::isnan(sample.value)) track.last = sample;
  };
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const bool goesFarther = i + 1 < samples_.size() && samples_[i + 1].value / samples_[i].value >= 1;
    take(samples_[i], !goesFarther);
  }
}

void EventFinder::followFeatures(std::size_t event, const Lanes& times) {
  FeatureWatch& watch = tracks_[event].watch;
  const std::size_t place = conditions_.place(event);
  const double end = times[laneCount - 1];
  watch.begin(times[0], end, finestFeature * (end - times[0]));
  if (watch.accept(values_.data() + place + 1)) return follow(event, times, values_[place], false);
  while (!watch.finished()) {
    const Lanes closer = watch.window();
    conditions_.sample(closer, closerValues_);
    if (watch.accept(closerValues_.data() + place + 1)) follow(event, closer, closerValues_[place], true);
  }
}

void EventFinder::scan(const StepView& step) {
  const double h = step.to.t - step.from.t;
  const double last = (until_ - step.from.t) / h;
  for (scan_.begin(h, (from_ - step.from.t) / h, last); !scan_.finished();) {
    Lanes times = scan_.window();
    for (double& time : times.lane) time = time < last ? step.from.t + time * h : until_ + instant_;
    conditions_.sample(times, values_);
    double roughness = 0;
    for (std::size_t e = 0; e < events_.size(); ++e) {
      const Lanes& values = values_[conditions_.place(e)];
      double own = Scan::roughness(values);
      // Shorter windows follow noise no better.
      if (own > 1) {
        using enum EventConditions::Doubt;
        own = Scan::roughness(values, std::min(conditions_.spread(e, times[0], Noise),
                                               conditions_.spread(e, times[laneCount - 1], Noise)));
      }
      roughness = std::max(roughness, own);
    }
    if (!scan_.accept(roughness)) continue;
    for (std::size_t e = 0; e < events_.size(); ++e) followFeatures(e, times);
  }
}

void EventFinder::lookBeyond(std::size_t event, double h) {
  const Track& track = tracks_[event];
  if (!track.opened || track.side == 0) return;
  const double time = until_ + reachBeyondStep * h;
  if (conditions_.valueAt(event, time) * track.side < 0 && isClear(event, time, false))
    confirm(event, -track.side);
}

bool EventFinder::record(std::vector<Found>& found) {
  struct Located {
    std::size_t event;
    EventConditions::Zero zero;
  };
  std::vector<Located> all;
  std::optional<EventConditions::Zero> stop;
  std::ranges::stable_sort(crossings_, {}, [](const Crossing& crossing) { return crossing.before.time; });
  for (const auto& [event, before, after] : crossings_) {
    if (stop && before.time > std::max(stop->frame.time, stop->timeOnPolynomial) + instant_) break;
    const std::optional<EventConditions::Zero>& awaited = tracks_[event].awaited;
    const bool isAwaited =
        before.time == from_ && before.value == 0 && awaited && awaited->frame.time >= lastRecorded_;
    std::optional<EventConditions::Zero> zero =
        isAwaited ? awaited : conditions_.locate(event, before, after);
    // A run that starts on the zero, but for rounding, has not crossed it.
    if (!zero || zero->frame.time - startTime_ <= instant_) continue;
    if (zero->frame.time > until_) zero->frame = conditions_.frameAt(until_);
    tracks_[event].firedAt = zero->frame.time;
    if (!conditions_.isAllowed(event, zero->frame)) continue;
    if (events_[event].stops && (!stop || zero->frame.time < stop->frame.time)) stop = zero;
    all.push_back({event, std::move(*zero)});
  }
  for (auto& [event, zero] : all) {
    // Steps aside cannot better a jump or a multiple zero, so the polynomial has a say too.
    if (stop && std::min(std::abs(zero.frame.time - stop->frame.time),
                         std::abs(zero.timeOnPolynomial - stop->timeOnPolynomial)) <= instant_)
      zero = *stop;
  }
  std::ranges::sort(all, {}, [](const Located& one) { return std::pair(one.zero.frame.time, one.event); });
  for (auto& [event, zero] : all) {
    if (!stop || zero.frame.time <= stop->frame.time) found.push_back({event, std::move(zero.frame)});
  }
  return stop.has_value();
}

void EventFinder::await(std::size_t event) {
  Track& track = tracks_[event];
  // A run cannot go back to stop.
  if (track.opened && track.side != 0 && !events_[event].stops && track.opened->before.value != 0 &&
      conditions_.isClearOfZero(event, until_, EventConditions::Doubt::SlightError))
    track.awaited = conditions_.locate(event, track.opened->before, track.opened->after);
}

bool EventFinder::search(Integrator& integrator, FrameBuilder& builder, double until,
                         std::vector<Found>& found) {
  const StepView step = integrator.lastStep();
  const double h = step.to.t - step.from.t;
  // A zero on the instant of a step's end belongs to that step, whichever side rounding puts it on.
  from_ = std::max(step.from.t, until_ + instant_);
  if (!(until > from_)) return false;
  until_ = until;
  stepStart_ = step.from.t;
  stepEnd_ = step.to.t;
  instant_ = std::min(instantOfStep * h + instantOfTime * std::abs(until), reachBeyondStep * h);
  conditions_.turnTo(integrator, builder);
  for (Track& track : tracks_) {
    // A condition that is across already has its zero at the step's start.
    track.last = {from_, 0};
    track.opened.reset();
  }
  instantTime_ = step.from.t;
  const std::size_t earlier = found.size();
  if (from_ == startTime_ || isAfterInstant_) takeSides(found);
  isAfterInstant_ = false;
  if (std::ranges::any_of(std::span(found).subspan(earlier),
                          [&](const Found& one) { return events_[one.event].stops; }))
    return true;
  crossings_.clear();
  scan(step);
  for (std::size_t e = 0; e < events_.size(); ++e) lookBeyond(e, h);
  const bool stops = !crossings_.empty() && record(found);
  if (found.size() > earlier) lastRecorded_ = found.back().frame.time;
  for (std::size_t e = 0; e < events_.size(); ++e) {
    tracks_[e].awaited.reset();
    if (!stops) await(e);
  }
  return stops;
}

}  // namespace vinculum
