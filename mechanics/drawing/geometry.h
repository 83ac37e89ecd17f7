#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace vinculum {

struct Point {
  double x = 0, y = 0, z = 0;

  bool operator==(const Point&) const = default;
};

inline Point operator+(Point a, Point b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Point operator-(Point a, Point b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Point operator*(double k, Point a) {
  return {k * a.x, k * a.y, k * a.z};
}
inline double dot(Point a, Point b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
inline Point cross(Point a, Point b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double length(Point a) {
  return std::sqrt(dot(a, a));
}
/// Made of numbers, which are finite in single precision too.
inline bool isDrawable(Point a) {
  return dot(a, a) < 1e70;
}
/// Component by component.
inline Point scaled(Point a, Point factors) {
  return {a.x * factors.x, a.y * factors.y, a.z * factors.z};
}
/// Zero stays zero.
inline Point unit(Point a) {
  const double size = length(a);
  return size > 0 ? (1 / size) * a : a;
}

/// A rotation, as a unit quaternion.
struct Turn {
  double w = 1;
  Point v;

  static Turn about(Point unitAxis, double angle) {
    return {std::cos(angle / 2), std::sin(angle / 2) * unitAxis};
  }
  /// The shortest that takes z to a direction.
  static Turn zTo(Point direction) {
    const Point d = unit(direction);
    return d.z < -1 + 1e-12 ? Turn{0, {1, 0, 0}} : Turn{1 + d.z, {-d.y, d.x, 0}}.normalised();
  }

  Turn normalised() const {
    const double size = std::sqrt(w * w + dot(v, v));
    return size > 0 ? Turn{w / size, (1 / size) * v} : Turn{};
  }
  Turn inverse() const { return {w, -1 * v}; }
  Point operator()(Point p) const { return p + 2 * cross(v, cross(v, p) + w * p); }
  Turn operator*(const Turn& b) const { return {w * b.w - dot(v, b.v), w * b.v + b.w * v + cross(v, b.v)}; }
};

/// A box along the axes; empty at first.
struct Bounds {
  static constexpr double far = std::numeric_limits<double>::infinity();
  Point low{far, far, far}, high{-far, -far, -far};

  bool empty() const { return low.x > high.x; }
  Point centre() const { return empty() ? Point{} : 0.5 * (low + high); }
  Point span() const { return empty() ? Point{} : high - low; }
  double longest() const { return std::max({span().x, span().y, span().z}); }
  /// One of eight.
  Point corner(int index) const {
    return {index & 1 ? high.x : low.x, index & 2 ? high.y : low.y, index & 4 ? high.z : low.z};
  }

  void add(Point p) {
    if (!isDrawable(p)) return;
    low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
  }
  void add(const Bounds& other) {
    add(other.low);
    add(other.high);
  }
};

/// The largest of 1, 2, 5, 10, 20, ... and their like below 1 that does not exceed x.
inline double roundedDown(double x) {
  const double decade = std::pow(10.0, std::floor(std::log10(x) + 1e-9));
  const double digits = x / decade * (1 + 1e-9);
  return decade * (digits >= 5 ? 5 : digits >= 2 ? 2 : 1);
}

}  // namespace vinculum
