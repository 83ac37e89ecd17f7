#include "mechanics/analysis/driven_frames.h"

#include <algorithm>

#include "mechanics/analysis/equilibrium.h"

namespace vinculum {
namespace {

/// The rate at which `effect` cancels `change`; 0 if none does.
double cancellingRate(const Matrix& change, const Matrix& effect) {
  constexpr double cancelled = 1e-6;  // loose, since the axes are checked afterwards
  if (norm(effect) == 0) return 0;
  const double rate = -(effect.transposed() * change)(0, 0) / (norm(effect) * norm(effect));
  return norm(change + rate * effect) <= cancelled * norm(change) ? rate : 0;
}

/// The velocities, of the coordinates that a turn leaves alone, that best cancel a change of the constraints.
/// A motor's angle is such a coordinate.
Matrix driftAgainst(const Matrix& change, Matrix gradients, const TurningFrame& turn) {
  const std::vector<double> turns = rowNorms(turn.turning);
  for (int j = 0; j < gradients.columns(); ++j) {
    if (turns[j] != 0 || turn.drift(j, 0) != 0) std::ranges::fill(gradients.column(j), 0);
  }
  return leastSquaresByBlock(gradients, -1 * change, redundancyThreshold);
}

}  // namespace

std::vector<TurningFrame> drivenFrames(Lineariser& linearise, const Model& model, const Motion& near) {
  // The start itself may lie on the axis, where no turning shows.
  const std::optional<Motion> pose = poseNear(linearise, near);
  if (!pose) return {};
  const Linearisation at = linearise.roughly(*pose);
  const Matrix across = at.freeVelocities.transposed();
  const Matrix& gradients = at.position.dq;
  const bool constraintsMove = norm(at.position.dt) > 0;

  std::vector<TurningFrame> frames;
  for (int axis = 0; axis < 3; ++axis) {
    const TurningFrame unit = weightedFrame(unitTurn(model, axis), linearise.weights());
    const Matrix sweep = unit.turning * pose->q + unit.drift;
    const auto leftOf = [&](const Matrix& change) {
      return change + gradients * driftAgainst(change, gradients, unit);
    };
    // Seen from the right axes, the change of each equation with time cancels its change with the turn.
    const double rate =
        constraintsMove
            ? cancellingRate(leftOf(at.position.dt), leftOf(gradients * sweep))
            : cancellingRate(across * at.force.dt,
                             across * (at.force.dq * sweep + unit.turning.transposed() * at.force.value));
    if (rate == 0) continue;
    const Matrix drift = driftAgainst(at.position.dt + rate * (gradients * sweep), gradients, unit);
    frames.push_back({rate * unit.turning, noteOnTurning(axis, rate), rate * unit.drift + drift});
  }
  // A coordinate may itself be the driven angle.
  if (constraintsMove) {
    const int count = near.q.rows();
    frames.push_back(
        {Matrix(count, count),
         "The constraints keep the mechanism moving at a steady rate, and the modes are about that "
         "motion.",
         leastSquaresByBlock(gradients, -1 * at.position.dt, redundancyThreshold)});
  }
  return frames;
}

}  // namespace vinculum
