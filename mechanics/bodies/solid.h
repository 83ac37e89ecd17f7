#pragma once

#include <string>
#include <vector>

#include "mechanics/bodies/entry.h"

namespace vinculum::bodies {

/// One part of a body's `shape`. Members that a kind does not use are empty.
struct Solid {
  enum class Kind { Box, Sphere, Ellipsoid, Cylinder, Disc, Rod, Mesh, Plane };

  Kind kind = Kind::Box;
  Vector3 centre;       // in world axes, in the typed pose
  bool placed = false;  // the centre was given in world axes, and not from the body's position
  Quaternion turn;      // from body axes to its own, in which a round solid lies along z
  Vector3 axis;         // of a round solid, or a plane's normal, in body axes
  Vector3 size;         // full lengths; a mesh's scale factors
  Expr radius, length;  // a thin rod has no radius, and a thin disc no length
  Expr mass;            // empty unless it has its own
  std::string colour, file;
  double opacity = 1;
  bool trail = false;

  std::string_view kindName() const;
  /// Empty for a thin solid, a mesh and a plane.
  Expr volume() const;
  /// Of unit mass, about its centre, in body axes. Not of a mesh or a plane.
  Matrix3 gyration() const;
};

/// Reads one solid or a list of them, for a body at this position and orientation.
std::vector<Solid> readSolids(const Entry& body, const Node& shape, const Vector3& position,
                              const Quaternion& orientation);

}  // namespace vinculum::bodies
