#pragma once

#include <utility>
#include <vector>

#include "core/ivp/point/point_solver.h"
#include "core/ivp/point/rounding.h"
#include "core/ivp/point/scales.h"

namespace vinculum {

/// Keeps a solver's mask on a well-conditioned, independent set of the constraints. Damping the whole matrix
/// instead would not do: between steps the stages are off the constraints, where redundant ones disagree.
/// Every call works at the solver's first point, which must be on the constraints.
class Redundancy {
public:
  using SelfStress = std::vector<std::pair<int, double>>;

  Redundancy(PointSolver& point, const Scales& scales) : point_(point), scales_(scales) {}

  /// Chooses anew. Of a holonomic and a nonholonomic constraint that say the same, the first is kept.
  void select();
  /// Chooses anew if the present choice has become much less independent than it was. Needs factors.
  void review();

  /// The constraints of the active set that are left out, by the mask.
  std::vector<int> dropped() const;
  int droppedCount() const { return droppedCount_; }
  /// Whether the mask leaves out any constraint, for this reason or as inactive.
  bool masksAny() const { return droppedCount_ > 0 || !point_.activeSet().acts.empty(); }
  /// For each that is dropped, multipliers that together exert no force.
  std::vector<SelfStress> selfStresses();

  /// The worst violation of a constraint that is left out, relative to the motion in a step of h.
  /// Needs the point evaluated and factored.
  std::pair<double, int> worstViolation(double h, const Rounding& rounding) const;

private:
  /// Expresses up to eight constraints, one a lane, by those in use.
  void express(const int* constraints, int count);
  /// Takes one of them into use, if it is independent after all or better than one in use.
  bool improve(int constraint, int lane);

  PointSolver& point_;
  const Scales& scales_;
  int droppedCount_ = 0;
  double independence_ = 1;
};

/// Removes from the multipliers whatever the self-stresses can, which leaves the least norm.
void reduceToLeastNorm(const std::vector<Redundancy::SelfStress>& selfStresses,
                       std::vector<double>& multipliers);

}  // namespace vinculum
