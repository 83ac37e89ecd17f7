#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "core/simd/lanes.h"

namespace vinculum {

/// The point `index` of a grid that ends at `end`, where it is rounded to if it comes very close.
inline double gridPoint(double start, double spacing, double index, double end) {
  constexpr double closeToEnd = 1e-9;  // of the spacing: what a typed step's last digits may add up to
  const double point = start + index * spacing;
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * std::abs(point);
  return point > end - std::max(closeToEnd * spacing, rounding) ? end : point;
}

/// Eight points from `begin` to `end`.
inline Lanes evenly(double begin, double end) {
  Lanes points;
  for (int lane = 0; lane < laneCount; ++lane) points[lane] = begin + (end - begin) * lane / (laneCount - 1);
  points[laneCount - 1] = end;
  return points;
}

/// Each closer look leaves two sevenths of a window, and a parabola is flat to rounding after this many.
inline constexpr int mostCloserLooks = 12;

/// Given a function's values at even points, all of one sign: the points around the smallest, if the function
/// bends so much there that it may cross zero and return unseen.
inline std::optional<Lanes> closerLook(const Lanes& points, const Lanes& values) {
  const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const auto least =
      static_cast<int>(std::min_element(values.lane, values.lane + laneCount, smaller) - values.lane);
  const int middle = std::clamp(least, 1, laneCount - 2);
  const double bend =
      std::abs(values[middle - 1]) - 2 * std::abs(values[middle]) + std::abs(values[middle + 1]);
  if (!(std::abs(values[least]) < bend)) return std::nullopt;
  return evenly(points[std::max(least - 1, 0)], points[std::min(least + 1, laneCount - 1)]);
}

}  // namespace vinculum
