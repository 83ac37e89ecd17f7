#pragma once

#include <vector>

#include "mechanics/model/model.h"

namespace vinculum {

/// A place where something that the equations differentiate may jump, so that they miss an impulse.
struct Jump {
  enum class Kind {
    Corner,        // in time, of a drive, another constraint or a slip: the velocities jump to follow it
    OfConstraint,  // which would need an infinite speed
    Bend,          // a corner in space, of a holonomic constraint
    OfEnergy,
    UnderDer,
  };

  Kind kind;
  /// Its `when` is 0 there, and its `condition` says whether the jump is more than rounding. The name is that
  /// of the constraint, if it is of one.
  Event event;
};

/// `slips` are those of the frictions among the forces.
std::vector<Jump> findJumps(const Model& model, const std::vector<Expr>& slips);

}  // namespace vinculum
