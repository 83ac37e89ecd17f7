#pragma once

namespace vinculum {

inline constexpr int laneCount = 8;

/// One quantity at up to eight points, usually the stages of a step.
struct alignas(64) Lanes {
  double lane[laneCount];

  double& operator[](int index) { return lane[index]; }
  double operator[](int index) const { return lane[index]; }
};

inline Lanes broadcast(double x) {
  return {{x, x, x, x, x, x, x, x}};
}

/// Of magnitudes; NaN if any is.
inline double largestLane(const Lanes& x) {
  double largest = 0;
  double sum = 0;
  for (const double value : x.lane) {
    largest = value > largest ? value : largest;
    sum += value;
  }
  return __builtin_isnan(sum) ? sum : largest;
}

/// A matrix that acts across the lanes: result[i] = sum over j of column[j][i] * argument[j].
struct LaneMatrix {
  Lanes column[laneCount];
};

}  // namespace vinculum
