#pragma once

#include <vector>

#include "core/ivp/dae/mixed_dae.h"

namespace vinculum {

/// A function whose change of sign is a kink of the equations.
struct Switch {
  Expr function;
  /// The nodes that jump there, with their values where it is positive and where it is negative.
  std::vector<Expr> jumps, above, below;
  /// It depends on z and makes f jump, so a solution may be held where it is 0, as by friction.
  bool canHold = false;
};

std::vector<Switch> findSwitches(const MixedDae& dae);

/// The system whose solution slides along some switches, in Filippov's sense. Each becomes one more
/// nonholonomic constraint, whose multiplier blends f from one side (-1) to the other (1). In the list of
/// switches its place is taken by one that is positive while the multiplier is between the two.
MixedDae slidingAlong(MixedDae dae, std::vector<Switch>& switches, const std::vector<int>& held);

}  // namespace vinculum
