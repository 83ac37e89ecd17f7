#pragma once

namespace vinculum {

/// Follows the constraints' least independence at the ends of the steps. It falls to 0 at a singular point,
/// as the square of the distance.
class SingularityWatch {
public:
  /// What a converged attempt showed; see PointSolver::leastIndependence and Stepper::leftOver.
  struct Reading {
    double independence = 1, leftOver = 0, step = 0;
  };

  void observe(const Reading& attempt) { attempt_ = attempt; }
  void accept();

  /// Nearness is a part of the best independence in the run.
  bool beginsNear(double nearness) const { return last_.independence < nearness * usualIndependence_; }
  bool endsNear(double nearness) const;
  bool isApproaching() const;
  /// Whether the attempt ends near one, on either side.
  bool isNearOne() const;
  /// Whether the independence falls so fast that a singular point may lie in the attempt or soon after it.
  bool mayPassOne() const;
  /// Such a stage leaves its multipliers all but undetermined, and the iteration in far more noise than
  /// usual.
  bool hasStageOnOne() const;

private:
  Reading attempt_, last_, beforeLast_;
  double usualIndependence_ = 0;
};

}  // namespace vinculum
