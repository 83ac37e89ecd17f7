#include "core/ivp/kinks/scan.h"

#include <algorithm>
#include <cmath>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

// A fourth difference is smooth below these parts of the values' range and of their distance from zero. It
// magnifies noise by the sum of its weights.
constexpr double smoothOfRange = 0.05;
constexpr double smoothOfDistance = 1e-3;
constexpr double gainOfNoise = 16;
// Widths change by factors that no period fits twice running. Growing multiplies the roughness by about
// eight, so it needs one this low.
constexpr double narrowing = 0.47;
constexpr double broadening = 1.7;
constexpr double roughnessToBroaden = 0.1;
// A window is stretched by this much rather than leave a sliver, and is then still the narrowest.
constexpr double stretchOfWindow = 1.01;
constexpr double stillNarrowest = 1.02;
// Parts of a step: the first window, and the narrowest, which bounds the cost.
constexpr double firstWidth = 1e-3;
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
  const double ratio = difference / (smoothOfRange * (*most - *least) + smoothOfDistance * distanceFromZero +
                                     gainOfNoise * noise);
  return std::isfinite(ratio) ? ratio : 0;
}

// The width grows from very little and is kept from step to step, since samples that come upon a fast
// function unprepared may take it for a slow one.
void Scan::begin(double h, double from, double to) {
  width_ = h_ > 0 ? std::max(narrowest, width_ * h_ / h) : firstWidth;
  least_ = narrowest;
  h_ = h;
  at_ = from;
  to_ = to;
}

double Scan::windowEnd() const {
  return at_ + stretchOfWindow * width_ >= to_ ? to_ : at_ + width_;
}

Lanes Scan::window() const {
  return evenly(at_, windowEnd());
}

bool Scan::accept(double roughness) {
  const double end = windowEnd();
  const double length = end - at_;
  if (roughness > 1 && length > stillNarrowest * least_) {
    width_ = std::max(least_, narrowing * length);
    return false;
  }
  // No window is short enough for a jump or for noise, so the bound gives way while that lasts.
  least_ = roughness > 1 ? 4 * least_ : std::max(narrowest, least_ / 2);
  width_ = std::max({width_, least_, roughness < roughnessToBroaden ? broadening * length : 0});
  at_ = end;
  return true;
}

}  // namespace vinculum
