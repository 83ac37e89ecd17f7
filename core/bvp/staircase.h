#pragma once

#include <vector>

#include "core/bvp/problem.h"
#include "core/linear/decompositions.h"
#include "core/linear/householder.h"

namespace vinculum::bvp {

/// Blocks of rows that each tie the state at one mesh point to that at the next. A sweep of orthogonal
/// eliminations leaves rows in the first and last states only, in time and memory linear in the blocks.
/// Unlike elimination with partial pivoting it is stable for any conditions (Wright, "Stable parallel
/// algorithms for two-point boundary value problems", 1992), and it solves overdetermined blocks by least
/// squares.
class Staircase {
public:
  /// At least as many rows as a state has entries; the columns are this state's, then the next one's.
  /// False if they leave a state undetermined.
  bool append(Matrix rows);

  /// In the first state and the last.
  const Matrix& endRows() const { return carried_; }

  /// Transforms the blocks' right-hand sides in place, and returns that of endRows.
  Vector reduce(std::vector<Vector>& sides) const;
  /// The states at all mesh points, from the transformed sides and the two end states, joined.
  std::vector<Vector> expand(const std::vector<Vector>& sides, const Vector& ends) const;

private:
  bool started_ = false;
  Matrix carried_;
  std::vector<Householder> steps_;  // one for each inner mesh point
};

/// The small system that is left: equations that tie the two end states together, and the conditions.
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
  void measureGrip(const Matrix& conditions);

  Vector conditionScales_, exactScales_, columnScales_;  // the last, of together_
  Matrix conditions_, free_, together_;
  PivotedQr exact_;
  Svd reduced_;
  double weight_ = 0;  // 0 when the equations are exact
  double grip_ = 1;
};

}  // namespace vinculum::bvp
