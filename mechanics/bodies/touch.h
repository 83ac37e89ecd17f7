#pragma once

#include <vector>

#include "mechanics/bodies/body.h"

namespace vinculum::bodies {

/// One place at which two solids may meet. The members mean what those of a ContactPoint do, and are finite,
/// with their first two derivatives, in every pose.
struct Touch {
  Expr gap;
  Vector3 place, direction;
  Expr presence;
  bool existsAtZero = false;
};

/// A solid, and the body that carries it.
struct Part {
  const Body& body;
  const Solid& solid;
};

/// All places at which two solids may meet, with directions from the first to the second. Refuses, in the
/// contact's name, solids whose kinds cannot meet.
std::vector<Touch> touchesBetween(const Entry& contact, const Part& first, const Part& second);

}  // namespace vinculum::bodies
