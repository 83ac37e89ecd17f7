#pragma once

#include <vector>

#include "core/bvp/problem.h"
#include "core/linear/decompositions.h"

namespace vinculum::bvp {

/// The small system that a Staircase leaves: equations that tie the two end states together, and the
/// conditions.
class EndSystem {
public:
  /// `exact` rows are met exactly, and the conditions by least squares in what remains free. False if the
  /// exact rows are dependent.
  bool factorExactly(const Matrix& exact, const Matrix& conditions);
  /// All rows are met by least squares; the equations alone leave about `freedoms` constants free.
  bool factorTogether(const Matrix& equations, const Matrix& conditions, double weight, int freedoms);

  /// Directions on which the conditions have less grip than `tolerance` get no correction.
  Vector solve(const Vector& equationSides, const Vector& conditionSides, double tolerance) const;

  /// How firmly the conditions fix the free constants: from about 1, down to 0 for a singular problem.
  double grip() const { return grip_; }

private:
  /// States that no row ties to the others. Solved apart, they get none of the others' rounding errors.
  struct Part {
    std::vector<int> columns, exactRows, conditionRows;
    Vector exactScales, conditionScales;
    Matrix conditions, free;
    PivotedQr exact;
    Svd reduced;

    double measureGrip();
    Vector solve(const Vector& equationSides, const Vector& conditionSides, double tolerance) const;
  };
  static std::vector<Part> partsOf(const Matrix& exact, const Matrix& conditions);

  std::vector<Part> parts_;
  Matrix together_;
  Vector columnScales_;  // of together_
  double weight_ = 0;    // 0 when the equations are exact
  double grip_ = 1;
};

}  // namespace vinculum::bvp
