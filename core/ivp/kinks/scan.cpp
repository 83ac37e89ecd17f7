#include "core/ivp/kinks/scan.h"

#include <algorithm>
#include <cmath>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

constexpr double narrowest = 1e-5;

}  // namespace

// By fourth differences, which allow a window some two thirds of a sine's period.
double Scan::roughness(const Lanes& values, double noise) {
  double difference = 0;
  for (int i = 2; i + 2 < laneCount; ++i) {
    const double fourth = values[i - 2] + values[i + 2] - 4 * (values[i - 1] + values[i + 1]) + 6 * values[i];
    difference = std::max(difference, std::abs(fourth));
  }
  const auto [least, most] = std::minmax_element(values.lane, values.lane + laneCount);
  const double distanceFromZero = std::max({0.0, *least, -*most});
  const double ratio = difference / (0.05 * (*most - *least) + 1e-3 * distanceFromZero + 16 * noise);
  return std::isfinite(ratio) ? ratio : 0;
}

// The width grows from very little and is kept from step to step, since samples that come upon a fast
// function unprepared may take it for a slow one.
void Scan::begin(double h, double from, double to) {
  width_ = h_ > 0 ? std::max(narrowest, width_ * h_ / h) : 100 * narrowest;
  least_ = narrowest;
  h_ = h;
  at_ = from;
  to_ = to;
}

double Scan::windowEnd() const {
  return at_ + 1.01 * width_ >= to_ ? to_ : at_ + width_;
}

Lanes Scan::window() const {
  return evenly(at_, windowEnd());
}

bool Scan::accept(double roughness) {
  const double end = windowEnd();
  const double length = end - at_;
  if (roughness > 1 && length > 1.02 * least_) {
    width_ = std::max(least_, 0.47 * length);
    return false;
  }
  // No window is short enough for a jump or for noise, so the bound gives way while that lasts.
  least_ = roughness > 1 ? 4 * least_ : std::max(narrowest, least_ / 2);
  width_ = std::max({width_, least_, roughness < 0.1 ? 1.7 * length : 0});
  at_ = end;
  return true;
}

}  // namespace vinculum
