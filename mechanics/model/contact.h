#pragma once

#include <array>
#include <string>
#include <vector>

#include "mechanics/model/scope.h"

namespace vinculum {

/// One place at which a contact can push. It exerts N ∂gap/∂q + T·∂slip/∂v.
struct ContactPoint {
  /// Of t and positions; kept at or above 0. It and its derivatives must be finite in every pose.
  Expr gap;
  /// None, one, or two at right angles; of the first degree in the velocities.
  std::vector<Expr> slip;
  /// A length. If there is one, the point exists only while it is positive or, with `existsAtZero`, zero too:
  /// a rim's nearest point while the rim is tilted, and the points all round it while it lies flat.
  Expr presence;
  bool existsAtZero = false;

  /// Between bodies: where it is, the direction in which N pushes the second body, and that of each T.
  Vector3 place, direction;
  std::vector<Vector3> tangents;

  /// Variables, whose values are in a Frame.
  Expr normal;                   // N
  std::array<Expr, 2> friction;  // T
  Expr closed;                   // 1 while the gap stays 0, else 0
  Expr impulse;                  // the normal impulse since the row before
};

/// A unilateral constraint, a pair of solids, a rope, or one stop of a joint.
struct Contact {
  std::string name;
  Location location;
  /// Of parameters alone. Empty means 0.
  Expr staticFriction, kineticFriction, restitution;
  Expr size;  // a typical length, against which a gap is small
  std::vector<ContactPoint> points;
  Expr state;  // a variable: 0 open, 1 closed, 2 stuck

  /// Appends a point, and makes its variables.
  ContactPoint& addPoint(Expr gap, std::vector<Expr> slip = {});
};

/// Makes its variable.
Contact newContact(Graph& graph, std::string name, Location location);

/// The variables of the contacts, in the order of Frame::contact.
std::vector<Expr> contactVariables(const std::vector<Contact>& contacts);

/// A joint's `friction`, which is among the forces as -bound * sign(rate). This gives its events their name,
/// and counts its work as dissipated.
struct JointFriction {
  std::string name;
  Expr rate, bound;
};

}  // namespace vinculum
