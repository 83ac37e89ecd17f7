#pragma once

#include <string_view>
#include <vector>

#include "mechanics/model/model.h"

namespace vinculum {

/// The keys at a scene's root that describe bodies.
inline const std::vector<std::string_view> bodyKeys{"gravity", "planar", "bodies", "joints",
                                                    "springs", "loads",  "urdf"};

/// Turns a scene's bodies and joints into coordinates, energies and constraints, in two phases.
class Bodies {
public:
  /// Declares names and appends coordinates. The typed coordinates and constraints are in the model already,
  /// but none of their expressions has been read.
  Bodies(const Document& /*document*/, Model& /*model*/) {}

  /// Adds to the Lagrangian, which is set by now, and appends constraints, forces, columns and shapes.
  /// Overrides that it takes from Scope::takeOverride are not applied again.
  void complete() {}
};

}  // namespace vinculum
