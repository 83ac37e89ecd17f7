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

bool EventFinder::isClear(std::size_t event, double time, bool inFeature) {
  using enum EventConditions::Doubt;
  if (conditions_.isClearOfZero(event, time, NoiseAndStepError)) return true;
  // A feature may be narrower than the step's error, which then only moves it.
  return inFeature && conditions_.isClearOfZero(event, time, Noise) &&
         conditions_.isClearOfZero(event, from_, NoiseAndStepError) &&
         conditions_.isClearOfZero(event, until_, NoiseAndStepError);
}

void EventFinder::confirm(std::size_t event, double side) {
  Track& track = tracks_[event];
  const auto barred = side > 0 ? Event::Direction::Falling : Event::Direction::Rising;
  if (track.side != 0 && events_[event].direction != barred) crossings_.push_back(*track.opened);
  track.side = side;
  track.opened.reset();
}

void EventFinder::follow(std::size_t event, const Lanes& window, const Lanes& valuesInWindow,
                         bool inFeature) {
  Track& track = tracks_[event];
  Lanes times = window, values = valuesInWindow;
  const Sample end{times[laneCount - 1], values[laneCount - 1]};
  const auto crosses = [&] {
    return std::ranges::any_of(values.lane, [&](double x) { return x * track.side < 0; });
  };
  for (int pass = 0; pass < mostCloserLooks && track.side != 0 && !crosses(); ++pass) {
    const std::optional<Lanes> closer = closerLook(times, values);
    if (!closer) break;
    times = *closer;
    conditions_.sample(times, closerValues_);
    values = closerValues_[conditions_.place(event)];
  }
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
  for (int lane = 0; lane < laneCount; ++lane) {
    const bool goesFarther = lane + 1 < laneCount && values[lane + 1] / values[lane] >= 1;
    take({times[lane], values[lane]}, !goesFarther);
  }
  if (end.time > times[laneCount - 1]) take(end, true);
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
    for (std::size_t e = 0; e < events_.size(); ++e)
      roughness = std::max(roughness, Scan::roughness(values_[conditions_.place(e)]));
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
    std::optional<EventConditions::Zero> zero = conditions_.locate(event, before, after);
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

bool EventFinder::search(Integrator& integrator, FrameBuilder& builder, double until,
                         std::vector<Found>& found) {
  const StepView step = integrator.lastStep();
  const double h = step.to.t - step.from.t;
  // A zero on the instant of a step's end belongs to that step, whichever side rounding puts it on.
  from_ = std::max(step.from.t, until_ + instant_);
  if (!(until > from_)) return false;
  until_ = until;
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
  return !crossings_.empty() && record(found);
}

}  // namespace vinculum
