#pragma once

#include <array>
#include <string>

#include "mechanics/model/scope.h"

namespace vinculum {

/// One thing to draw, placed by expressions of the state. Members that a kind does not use are empty.
struct Shape {
  enum class Kind {
    Sphere,     // at, radius
    Ellipsoid,  // at, orientation, size (full lengths)
    Box,        // at, orientation, size
    Cylinder,   // at, orientation, radius, length along its own z; a disc is a short one, with spokes
    Rod,        // at, to, radius
    Spring,     // at, to, radius
    Arrow,      // at, to, radius
    Curve,      // at, as a function of u; radius
    Surface,    // at, as a function of u and v
    Trail,      // at
    Mesh,       // at, orientation, size (scale factors), file
    Label,      // at, text
    Plane,      // at, orientation: endless, with its own z as the normal
    Rope,       // at, to, length, radius: it sags while it is slack
  };

  Kind kind = Kind::Sphere;
  std::string name;  // shapes whose names differ only in an index get the same colour by default
  Vector3 at, to, size;
  std::array<Expr, 4> orientation;  // unit quaternion w, x, y, z; empty means unturned
  Expr radius, length;              // an empty radius suits the scene's size
  Expr u, v;                        // the variables that a curve or surface runs over
  std::array<Expr, 2> uRange, vRange;
  std::string colour;  // "#rrggbb" or an SVG name; empty takes the theme's next
  double opacity = 1;
  std::string file, text;
};

/// How a scene asks to be looked at. Each member may be empty.
struct Viewpoint {
  Vector3 from, up;  // directions, of parameters alone
  Vector3 follow;    // a point of the state
};

}  // namespace vinculum
