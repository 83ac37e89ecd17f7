#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

namespace vinculum::testing {

/// Moreau's midpoint time stepping ("Unilateral contact and dry friction in finite freedom dynamics") on
/// three coordinates. It is of first order, locates nothing, and shares no code with the product.
struct Moreau {
  using Vector = std::array<double, 3>;

  /// A contact, or with no normal a friction whose bound is `friction` itself.
  struct Point {
    double gap = 0;
    Vector normal{}, tangent{};
    double friction = 0, restitution = 0;
  };
  struct Instant {
    std::array<Vector, 3> mass;
    Vector force;
    std::vector<Point> points;
  };

  static double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

  /// By Cramer's rule, for a symmetric matrix.
  static Vector solve(const std::array<Vector, 3>& m, const Vector& b) {
    const auto cross = [](const Vector& u, const Vector& w) {
      return Vector{u[1] * w[2] - u[2] * w[1], u[2] * w[0] - u[0] * w[2], u[0] * w[1] - u[1] * w[0]};
    };
    const double determinant = dot(m[0], cross(m[1], m[2]));
    return {dot(b, cross(m[1], m[2])) / determinant, dot(b, cross(m[2], m[0])) / determinant,
            dot(b, cross(m[0], m[1])) / determinant};
  }

  void run(double end, int steps) {
    for (int step = 0; step < steps; ++step) advance(end / steps);
  }

  std::function<Instant(const Vector& q, const Vector& v)> model;
  Vector q{}, v{};

private:
  static void add(Vector& to, double factor, const Vector& x) {
    for (int i = 0; i < 3; ++i) to[i] += factor * x[i];
  }

  void advance(double h) {
    add(q, h / 2, v);
    const Instant now = model(q, v);
    const Vector before = v;
    add(v, h, solve(now.mass, now.force));
    std::vector<std::array<double, 2>> impulses(now.points.size());
    // Moves an impulse towards making a velocity the target, within bounds, and returns its change.
    const auto relax = [&](const Vector& row, double target, double& impulse, double low, double high) {
      const Vector response = solve(now.mass, row);
      const double change =
          std::clamp(impulse + (target - dot(row, v)) / dot(row, response), low, high) - impulse;
      impulse += change;
      add(v, change, response);
      return std::abs(change);
    };
    double change = 1;
    for (int sweep = 0; sweep < 500 && change > 1e-6 * h; ++sweep) {
      change = 0;
      for (std::size_t i = 0; i < now.points.size(); ++i) {
        const Point& point = now.points[i];
        if (point.gap > 0) continue;
        auto& [normal, tangential] = impulses[i];
        const bool hasNormal = point.normal != Vector{};
        if (hasNormal)
          change += relax(point.normal, -point.restitution * std::min(dot(point.normal, before), 0.0), normal,
                          0, HUGE_VAL);
        const double bound = point.friction * (hasNormal ? normal : h);
        change += relax(point.tangent, 0, tangential, -bound, bound);
      }
    }
    add(q, h / 2, v);
  }
};

}  // namespace vinculum::testing
