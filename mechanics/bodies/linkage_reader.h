#pragma once

#include <string_view>
#include <vector>

#include "mechanics/bodies/linkage.h"
#include "mechanics/urdf/urdf.h"

namespace vinculum::bodies {

/// The keys at a scene's root that describe bodies.
inline const std::vector<std::string_view> rootKeys{"gravity", "planar", "bodies", "joints",
                                                    "springs", "loads",  "urdf",   "contacts"};

/// What a scene and its URDF say, with the families expanded, in the order of the Linkage's lists.
class Entries {
public:
  Entries(const Document& document, Model& model);
  Entries(const Entries&) = delete;

  std::vector<Entry> bodies;  // the ground has none, so these are one behind
  std::vector<Entry> joints, springs, loads, contacts;

private:
  Robot robot_;  // owns the nodes that came from the URDF
};

/// The typed pose and the given velocities, with those of `--set`. Laws of force are read later, for they may
/// use any name.
Linkage readLinkage(const Document& document, const Entries& entries, Model& model);

}  // namespace vinculum::bodies
