#include "mechanics/bvp/redundant_constraints.h"

#include <algorithm>
#include <cmath>

#include "core/linear/decompositions.h"
#include "mechanics/simulation/simulation.h"

namespace vinculum {
namespace {

// Orthonormal columns that span the multipliers which exert no force.
Matrix selfStressesOf(const Start& start) {
  Matrix stresses(static_cast<int>(start.frame.multiplier.size()),
                  static_cast<int>(start.selfStresses.size()));
  for (int j = 0; j < stresses.columns(); ++j) {
    for (const auto& [constraint, weight] : start.selfStresses[j]) stresses(constraint, j) = weight;
  }
  return pivotedQr(stresses).q.block(0, 0, stresses.rows(), stresses.columns());
}

double rowLength(const Matrix& a, int row) {
  double length = 0;
  for (int j = 0; j < a.columns(); ++j) length = std::hypot(length, a(row, j));
  return length;
}

}  // namespace

// A constraint follows from the others where it takes part in a self-stress, and as the mechanism moves, its
// part may pass through zero. So choose those whose least part along a run is largest.
std::vector<int> constraintsToDrop(const std::shared_ptr<const System>& system, const Start& start,
                                   double end, const std::function<bool()>& keepGoing) {
  if (start.redundant.empty()) return {};
  std::vector<Matrix> stresses{selfStressesOf(start)};
  try {
    const double from = start.frame.time;
    Simulation run(system, {.start = from, .end = end, .tolerance = 1e-6, .sample = (end - from) / 64});
    run.onProgress([&](double /*time*/) { return keepGoing(); });
    while (const Frame* frame = run.nextRow()) {
      const Start there = findStartNear(*system, system->parameters(), *frame);
      if (there.redundant.size() == start.redundant.size()) stresses.push_back(selfStressesOf(there));
    }
  } catch (const Error& error) {
    if (error.failure() == Failure::Interrupted) throw;
  }

  const int holonomic = static_cast<int>(system->model().holonomic.size());
  std::vector<int> dropped;
  // As many of each kind as at the start, the nonholonomic first: dropping one for the other would lose a
  // level.
  std::vector<int> kinds = start.redundant;
  std::ranges::sort(kinds, std::greater<>());
  for (const int like : kinds) {
    int best = -1;
    double bestPart = 1e-6;
    for (int c = like < holonomic ? 0 : holonomic; c < (like < holonomic ? holonomic : stresses[0].rows());
         ++c) {
      double part = HUGE_VAL;
      for (const Matrix& at : stresses) part = std::min(part, rowLength(at, c));
      if (part > bestPart) best = c, bestPart = part;
    }
    if (best < 0) return start.redundant;
    dropped.push_back(best);
    for (Matrix& at : stresses) {
      const Matrix direction = 1 / rowLength(at, best) * at.block(best, 0, 1, at.columns());
      at = at - at * direction.transposed() * direction;
    }
  }
  return dropped;
}

}  // namespace vinculum
