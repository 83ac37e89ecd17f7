#pragma once

#include <vector>

#include "core/bvp/problem.h"
#include "mechanics/start/start.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// The equations of motion as a boundary value problem, still without conditions or guesses. Its unknowns are
/// the positions, the momenta of a Hamiltonian, and the multipliers of the constraints that are not
/// redundant.
struct MechanismProblem {
  MechanismProblem(const System& system, const std::vector<int>& dropped, double from, double to);

  /// An expression of what a Frame holds, in terms of the unknowns.
  Expr translate(Expr expression) const;
  /// At rest, where the forces balance if the time stands still, or else where the frame is.
  Frame restNear(Frame frame) const;
  /// Replaces the equations by their linearisation about the rest of the forces' mean over the interval.
  void linearise(const Frame& near);
  /// All but the rates of momenta.
  void jetOf(const Frame& frame, bvp::Jet& jet) const;

  const System& system;
  bvp::Problem problem;
  bool hasMomenta = false;
  std::vector<int> multipliers;  // for each of the last unknowns, its place in Frame::multiplier

private:
  std::vector<Expr> from_, to_;
};

}  // namespace vinculum
