#pragma once

#include <cmath>
#include <string>

#include "tests/bench/search.h"

namespace vinculum::bench {

/// A ball on a level floor, whose place at the end is known in closed form.
struct BallProblem {
  std::string name;
  double height, speed, friction, restitution;
  double x, z;  // at the end, with z from where it rests
  static constexpr double radius = 0.108, gravity = 9.81, end = 2;

  double errorOf(double atX, double atZ) const { return std::hypot(atX - x, atZ - radius - z); }
};

/// The quickest setting that reaches the error, or else the most accurate.
Measurement mujocoOnBall(const BallProblem& problem, double error);

/// The figures of contact and friction, as Markdown tables.
std::string measureContacts();

}  // namespace vinculum::bench
