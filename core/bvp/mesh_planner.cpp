#include "core/bvp/mesh_planner.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/bvp/mesh.h"

namespace vinculum::bvp {

Vector nextMesh(const Vector& mesh, const Comparison& comparison, double tolerance, int order,
                const Vector& breaks, bool keepPoints) {
  const double worst = std::ranges::max(comparison.local);
  if (!(worst > 0)) return halved(mesh);
  // Local errors add up to the global one, so they must fall in the same proportion.
  const double target = 0.3 * tolerance * std::min(1.0, worst / comparison.largest);
  const double mostNeeded = std::pow(worst / target, 1.0 / order);
  // Estimates from a mesh that is far too coarse say where to refine, but not by how much.
  const bool unresolved = comparison.largest > 1e-2;
  const double trust = std::min(1.0, (unresolved ? 3 : 8) / mostNeeded);
  Vector pieces;
  for (const double error : comparison.local) {
    const double needed = std::pow(error / target, 1.0 / order);
    const double taken = std::max({needed * trust, std::min(needed, 1.0), unresolved ? 0.8 : 0.4});
    pieces.push_back(keepPoints ? std::ceil(taken) : taken);
  }

  Vector result{mesh.front()};
  for (std::size_t first = 0, end = 1; end < mesh.size(); ++end) {
    if (end + 1 < mesh.size() && !keepPoints && !isBreak(breaks, mesh[end])) continue;
    const double total = std::accumulate(&pieces[first], &pieces[end - 1] + 1, 0.0);
    const int count = static_cast<int>(std::ceil(total));
    double passed = 0;
    for (int point = 1; point < count; ++point) {
      const double wanted = total * point / count;
      while (passed + pieces[first] < wanted) passed += pieces[first++];
      const double time = std::lerp(mesh[first], mesh[first + 1], (wanted - passed) / pieces[first]);
      if (isWideEnough(result.back(), time) && isWideEnough(time, mesh[end])) result.push_back(time);
    }
    result.push_back(mesh[end]);
    first = end;
  }
  return result;
}

// Marching has spread the local error evenly already; what is left is its growth, which only halving lessens.
MeshPlanner::MeshPlanner(const Scheme& scheme, double tolerance, const Vector& breaks)
    : scheme_(scheme),
      tolerance_(tolerance),
      breaks_(breaks),
      widest_((scheme.problem().end - scheme.problem().start) / 8),
      halving_(!scheme.isLinear() && scheme.problem().isInitialValueProblem()) {}

double MeshPlanner::errorOf(const Comparison& comparison) const {
  // The finer solution's own error hides part of the coarser one's: most of it, beside a root's singularity
  // or at a kink, where halving may gain little.
  const double order = roundsWorstAtEnd_ > 1 || scheme_.hasMovingKinks() ? 0.5 : std::min(scheme_.order(), 2);
  return comparison.largest / (1 - std::exp2(-order));
}

Vector MeshPlanner::next(const Vector& mesh, const Comparison& comparison) {
  const double error = comparison.largest, gain = std::exchange(lastError_, error) / error;
  const bool unresolved = error > 1e-2;
  const auto worst = std::ranges::max_element(comparison.local);
  const bool carried = *worst < 0.1 * error;
  const bool atStart = worst == comparison.local.begin(), atEnd = worst + 1 == comparison.local.end();
  roundsWorstAtEnd_ = (atStart || atEnd) && !carried && !unresolved ? roundsWorstAtEnd_ + 1 : 0;
  roundsWithoutProgress_ = gain < 2 && !unresolved ? roundsWithoutProgress_ + 1 : 0;
  ++round_;

  halving_ = halving_ ? gain > 5 || (unresolved && round_ < 3) : roundsWithoutProgress_ == 3;
  if (halving_) return halved(mesh);

  // Wide intervals can damp the solution and so hide their own error. Without progress, suspect them.
  if (gain < 2 && (unresolved || carried)) {
    widest_ = std::max(widest_ / 3, (mesh.back() - mesh.front()) / (4.0 * static_cast<double>(mesh.size())));
  }
  // Least squares loses its digits on very narrow intervals.
  const bool mayGrade = !scheme_.isOverdetermined();
  // An unresolved boundary layer spoils the solution everywhere, so the estimates cannot point to it.
  if (mayGrade && round_ > 1 && error > 0.04 && !std::exchange(graded_, true)) {
    return noWiderThan(gradedTowards(gradedTowards(mesh, false, 14), true, 14), widest_);
  }
  Vector result = nextMesh(mesh, comparison, scheme_.hasMovingKinks() ? tolerance_ / 3 : tolerance_,
                           scheme_.order(), breaks_, round_ > 8);
  // Where an end stays the worst place, the solution is not smooth, and its error falls far more slowly.
  if (mayGrade && roundsWorstAtEnd_ > 2) result = gradedTowards(result, atEnd, 4);
  return noWiderThan(result, widest_);
}

}  // namespace vinculum::bvp
