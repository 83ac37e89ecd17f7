#pragma once

#include <vector>

#include "core/ivp/point/point_solver.h"

namespace vinculum {

/// How far rounding can move each equation. No iteration or error estimate can get below this.
class Rounding {
public:
  /// Stands in for none at all, so that it can be divided by.
  static constexpr double leastRounding = 1e-150;

  explicit Rounding(const CompiledDae& dae);

  /// Measures at the solver's first point, and leaves its other lanes and its outputs undefined.
  void measure(PointSolver& point);
  /// Takes the other's errors, but for those of forces that are larger here.
  void keepForcesOver(const Rounding& other);

  double momentum(int i) const { return point_[i]; }
  double force(int i) const { return forces_[i]; }
  double position(int constraint) const { return point_[2 * n_ + constraint]; }
  double velocity(int constraint) const { return point_[2 * n_ + holonomicCount_ + constraint]; }
  double level(int index) const { return point_[firstLevel_ + index]; }
  double integrand() const { return integrandF_ + point_[firstLevel_ - 1]; }
  /// The reciprocals of position().
  const double* positionInverses() const { return positionInverses_.data(); }

  /// +1 or -1, without pattern, to stand in for the sign of a rounding error.
  static double sign(int row, int lane) {
    return (static_cast<unsigned>(row * laneCount + lane + 1) * 2654435761U * 2246822519U >> 15U) % 7 < 4
               ? 1
               : -1;
  }

private:
  int n_, holonomicCount_, firstLevel_;
  std::vector<double> point_, forces_, positionInverses_;
  double integrandF_ = 0;
};

}  // namespace vinculum
