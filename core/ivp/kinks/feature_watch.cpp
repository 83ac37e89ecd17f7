#include "core/ivp/kinks/feature_watch.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/ivp/kinks/sampling.h"
#include "core/symbolic/interval.h"

namespace vinculum {
namespace {

constexpr int gapCount = laneCount - 1;
// Beyond this, exp, tanh and their like are within 1e-21 of their limits, or grow for anyone to see.
constexpr double exponentReach = 50;
// What an argument may change by from one sample to the next. An exponent may add a part of its size, since
// less is lost further out.
constexpr double exponentStride = 2;
constexpr double exponentStrideOfSize = 0.5;
constexpr double divisorStrideOfSize = 3;
constexpr double phaseStride = 2;
// An argument that turns so often in so short a part of the stretch is noise, or too fast to follow.
constexpr int turnsOfNoise = 2;
constexpr double partOfNoise = 1e-5;
// Enough for all that is slower than that, and an end to whatever else.
constexpr int mostWindows = 1 << 20;

double distanceFromZero(Interval values) {
  return std::max({0.0, values.low, -values.high});
}

/// What a function may reach between two samples. A parabola leaves its chord by an eighth of its second
/// difference, and a corner by half.
Interval boundsInGap(const Lanes& values, int gap) {
  const auto bendAt = [&](int lane) {
    lane = std::clamp(lane, 1, laneCount - 2);
    return values[lane - 1] - 2 * values[lane] + values[lane + 1];
  };
  const double first = bendAt(gap), second = bendAt(gap + 1);
  return {std::min(values[gap], values[gap + 1]) - std::max({0.0, first, second}),
          std::max(values[gap], values[gap + 1]) - std::min({0.0, first, second})};
}

bool mayHide(Feature::Kind kind, Interval values, double stride) {
  const double size = distanceFromZero(values);
  const double change = values.width() / stride;
  switch (kind) {
    case Feature::Kind::Exponent:
      return size < exponentReach && change > exponentStride + exponentStrideOfSize * size;
    case Feature::Kind::Divisor: return change > divisorStrideOfSize * size;
    case Feature::Kind::Phase: return change > phaseStride;
    default: return size == 0 && change > 0;
  }
}

unsigned gapsThatMayHide(Feature::Kind kind, const Lanes& values, double stride) {
  // Most arguments vary so little that bounds for the whole window settle it.
  const auto [least, most] = std::ranges::minmax(values.lane);
  const double bend = 2 * (most - least);
  if (!mayHide(kind, {least - bend, most + bend}, stride)) return 0;
  unsigned gaps = 0;
  for (int gap = 0; gap < gapCount; ++gap) {
    // Where an argument overflows or is undefined, only the edge of that can be looked into.
    const bool finite = std::isfinite(values[gap]);
    if (finite != std::isfinite(values[gap + 1]) ||
        (finite && mayHide(kind, boundsInGap(values, gap), stride)))
      gaps |= 1U << gap;
  }
  return gaps;
}

unsigned gapsThatChangeSign(const Lanes& values) {
  unsigned gaps = 0;
  for (int gap = 0; gap < gapCount; ++gap) {
    if ((values[gap] < 0) != (values[gap + 1] < 0)) gaps |= 1U << gap;
  }
  return gaps;
}

int turnsOf(const Lanes& values) {
  int turns = 0;
  double last = 0;
  for (int gap = 0; gap < gapCount; ++gap) {
    const double rise = values[gap + 1] - values[gap];
    if (rise == 0) continue;
    if (last != 0 && (rise < 0) != (last < 0)) ++turns;
    last = rise;
  }
  return turns;
}

}  // namespace

FeatureWatch::FeatureWatch(std::span<const Feature> features) : noisyUntil_(features.size()) {
  for (const Feature& feature : features) kinds_.push_back(feature.kind);
}

void FeatureWatch::begin(double from, double to, double finest, int samples) {
  stride_ = static_cast<double>(samples) / laneCount;
  at_ = from;
  length_ = to - from;
  // The samples of a window must differ.
  finest_ = std::max(finest, 2 * laneCount * std::numeric_limits<double>::epsilon() *
                                 std::max(std::abs(from), std::abs(to)));
  ends_.assign(1, to);
  windowsLeft_ = mostWindows;
  std::ranges::fill(noisyUntil_, from);
}

Lanes FeatureWatch::window() const {
  return evenly(at_, ends_.back());
}

unsigned FeatureWatch::findGaps(const Lanes* arguments) {
  const double width = ends_.back() - at_;
  unsigned all = 0, corners = 0;
  for (std::size_t i = 0; i < kinds_.size(); ++i) {
    if (at_ < noisyUntil_[i]) continue;
    unsigned gaps = gapsThatMayHide(kinds_[i], arguments[i], stride_);
    if (gaps == 0) continue;
    if (width < partOfNoise * length_ &&
        (kinds_[i] == Feature::Kind::Phase || turnsOf(arguments[i]) >= turnsOfNoise)) {
      noisyUntil_[i] = at_ + width / partOfNoise;
      continue;
    }
    if (kinds_[i] == Feature::Kind::Corner) {
      const unsigned changes = gapsThatChangeSign(arguments[i]);
      // One corner shows in the samples around it, but two may make a step, and three a tooth.
      gaps = changes != 0 ? changes & corners : gaps;
      corners |= changes;
    }
    all |= gaps;
  }
  return all;
}

bool FeatureWatch::accept(const Lanes* arguments) {
  const unsigned gaps = ends_.back() - at_ > finest_ && --windowsLeft_ > 0 ? findGaps(arguments) : 0;
  if (gaps == 0) {
    at_ = ends_.back();
    ends_.pop_back();
    return true;
  }
  const Lanes times = window();
  for (int lane = gapCount - 1; lane > 0; --lane) {
    const bool bordersOne = ((gaps | gaps << 1U) >> lane & 1U) != 0;
    if (bordersOne && times[lane] > at_ && times[lane] < ends_.back()) ends_.push_back(times[lane]);
  }
  return false;
}

}  // namespace vinculum
