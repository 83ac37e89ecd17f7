#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "mechanics/bvp/mechanism_problem.h"

namespace vinculum {

/// Curves from simulations of the scene, and the turns that its angles gain in a period.
struct MotionGuesses {
  std::vector<bvp::Curve> curves;
  std::vector<bvp::Winding> windings;
};
/// One set, or two if the first has windings.
std::vector<MotionGuesses> guessMotions(const std::shared_ptr<const System>& system,
                                        const MechanismProblem& mechanism, const Frame& start, bool simulates,
                                        const std::function<bool()>& keepGoing);

}  // namespace vinculum
