#pragma once

#include <array>
#include <string>

#include "mechanics/bodies/body.h"

namespace vinculum::bodies {

struct Linkage;

/// Added to a spring's squared length. It changes no real length, and makes the direction 0, not 0/0, where
/// the ends meet.
inline constexpr double leastSquaredLength = 1e-100;

/// A spring, a damper or any law of force along the line between two points.
struct Spring {
  std::string name;
  std::array<int, 2> bodies{};
  std::array<Vector3, 2> points;  // typed, one fixed in each body

  // Set by measureSpring.
  Vector3 span;  // from the first point to the second
  Expr length, rate;
};

/// The energies and the force of a spring. `pull` is the part of the tension that has no energy.
struct SpringLaw {
  Expr potential, dissipation, pull, tension;
};

struct Load {
  int body = 0;
  Vector3 point;  // typed
  bool twists = false;
};

// Geometry is read first, and the laws once every name is known.
Spring readSpring(const Entry& entry, const Linkage& linkage);
void measureSpring(Spring& spring, const Linkage& linkage);
SpringLaw readSpringLaw(const Entry& entry, const Spring& spring);

Load readLoad(const Entry& entry, const Linkage& linkage);
/// About the body's centre of mass.
Wrench readLoadWrench(const Entry& entry, const Load& load, const Linkage& linkage);

}  // namespace vinculum::bodies
