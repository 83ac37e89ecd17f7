#include "mechanics/start/joint_walk.h"

#include <algorithm>
#include <cmath>

#include "mechanics/bodies/linkage.h"
#include "mechanics/start/nearest_state.h"

namespace vinculum {

JointWalk walkJointsToTheirStarts(const bodies::Linkage& linkage, PointSolver& point) {
  const std::vector<Lanes> starts(point.y(), point.y() + point.dae().size());
  const auto placeJoints = [&](double part) {
    for (const int i : linkage.walkedCoordinates) point.y()[i] = broadcast(part * starts[i][0]);
  };
  double farthest = 0;
  point.evaluate();
  for (const int i : linkage.walkedCoordinates) farthest = std::max(farthest, std::abs(starts[i][0]));
  for (const int c : linkage.walkedDrives) farthest = std::max(farthest, std::abs(point.g()[c][0]));
  if (farthest == 0) return {};

  placeJoints(0);
  point.evaluate();
  std::vector<double> gaps(point.dae().holonomicCount());
  for (std::size_t c = 0; c < gaps.size(); ++c) gaps[c] = point.g()[c][0];
  const int steps = static_cast<int>(std::clamp(farthest / 0.1, 8.0, 1e4));
  for (int step = 1; step <= steps; ++step) {
    const double part = static_cast<double>(step) / steps;
    placeJoints(part);
    std::vector<double> targets = gaps;
    for (double& target : targets) target *= 1 - part;
    std::vector<int> unmet = NearestState(point, NearestState::Level::Positions, targets).follow();
    if (!unmet.empty()) return {.unmet = std::move(unmet)};
  }
  placeJoints(1);
  return {.moved = true};
}

}  // namespace vinculum
