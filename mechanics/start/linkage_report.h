#pragma once

#include <span>
#include <string>
#include <vector>

#include "mechanics/start/start.h"

namespace vinculum::bodies {

/// What the start shows of a scene's bodies and joints.
struct LinkageReport {
  int bodies = 0, joints = 0;
  /// Five for a hinge in space, and so on, with the drives; not those that only define coordinates.
  int equations = 0, rank = 0;
  int drives = 0, nonholonomic = 0;  // among the equations
  /// Quantities such as `pivot.fz`, to which a self-stress could add any amount.
  std::vector<std::string> undetermined;
};

/// Of a system whose model has a linkage.
LinkageReport reportLinkage(const System& system, std::span<const double> parameters, const Start& start);

/// Such as "a.fz .tx .ty" and "b.fz".
std::vector<std::string> undeterminedByJoint(const LinkageReport& report);

/// Warns of them, if the start has any.
void nameUndeterminedReactions(const System& system, std::span<const double> parameters, Start& start);

}  // namespace vinculum::bodies
