#pragma once

#include <vector>

#include "core/ivp/point/rounding.h"
#include "core/ivp/point/scales.h"

namespace vinculum {

/// Moves a solver's first point to the nearest on its masked constraints, in the metric of the mass matrix.
/// Unlike a Projector, it copes with a point that is far off and with constraints that depend on others.
class NearestState {
public:
  enum class Level { Positions, Velocities };

  /// Constraint c is to take the value targets[c]. On positions, those that are not holonomic only bar a
  /// direction.
  NearestState(PointSolver& point, Level level, std::vector<double> targets);

  /// The constraints that could not be met; empty on success.
  std::vector<int> move();
  /// The same for one step of a continuation, where any point close by will do.
  std::vector<int> follow() { return reach() ? std::vector<int>() : culprits(); }
  /// How far the constraints are from being met, as a part of the point's size; both in the mass metric.
  double misfit();

private:
  Lanes* values() { return level_ == Level::Positions ? point_.y() : point_.z(); }
  std::vector<double> current();
  void set(const std::vector<double>& to);
  /// Updates the residuals and returns their norm, each in the mass metric.
  double measure();
  void calibrate();
  /// The least change that alters the constraints by `changes`.
  std::vector<double> leastChange(const std::vector<double>& changes, double damping);
  bool met() const;
  std::vector<int> culprits();
  bool reach();
  std::vector<double> pullTowards(const std::vector<double>& origin);
  void slideTowards(const std::vector<double>& origin);

  PointSolver& point_;
  const Level level_;
  const int n_, m_;
  std::vector<double> targets_, residuals_, noise_, weights_;
  Scales scales_;
  Rounding rounding_;
};

}  // namespace vinculum
