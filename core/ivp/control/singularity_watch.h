#pragma once

#include <algorithm>

namespace vinculum {

/// Follows the constraints' least independence, which falls to 0 at a singular point. No step can begin on
/// such a point or have a stage on it, so steps must straddle it.
class SingularityWatch {
public:
  /// What a converged attempt showed; see PointSolver::leastIndependence and Stepper::leftOver.
  struct Reading {
    double independence = 1, leftOver = 0, step = 0;
  };

  void observe(const Reading& attempt) { attempt_ = attempt; }
  void accept() {
    last_ = attempt_;
    usualIndependence_ = std::max(usualIndependence_, attempt_.independence);
  }

  /// Nearness is a part of the best independence in the run.
  bool beginsNear(double nearness) const { return last_.independence < nearness * usualIndependence_; }
  bool endsNear(double nearness) const {
    return attempt_.independence < nearness * usualIndependence_ &&
           attempt_.independence < last_.independence;
  }
  bool isApproaching() const { return endsNear(0.1) && attempt_.independence < 0.5 * last_.independence; }
  /// Such a stage leaves its multipliers all but undetermined, and the iteration in far more noise than
  /// usual.
  bool hasStageOnOne() const {
    return attempt_.leftOver > std::max(1e-9, 1e3 * last_.leftOver) &&
           attempt_.independence < 0.5 * usualIndependence_ && attempt_.step > 0.1 * last_.step;
  }

private:
  Reading attempt_, last_;
  double usualIndependence_ = 0;
};

}  // namespace vinculum
