#pragma once

#include <exception>

namespace vinculum {

/// Why no further step can be taken, for the caller to put into its user's terms.
struct StepFailure : std::exception {
  enum class Cause {
    NoConvergence,  // at a fixed step
    NotFinite,      // an expression has no value
    BlowUp,
    Singular,   // the constraints lose rank, and the solution cannot pass
    NotUnique,  // it starts at rest where they do
    Conflict,   // redundant constraints disagree
    Chatter,    // no step passes a kink, or kinks follow one another without end
    Stalled,    // the steps shrink for none of those reasons
  };

  StepFailure(Cause why, double when, double size, int which = -1)
      : cause(why), time(when), step(size), index(which) {}
  const char* what() const noexcept override { return "the integration failed"; }

  Cause cause;
  double time, step;
  int index;  // the constraint of a Conflict, or the component of z that blows up
};

}  // namespace vinculum
