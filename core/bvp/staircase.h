#pragma once

#include <vector>

#include "core/bvp/problem.h"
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

}  // namespace vinculum::bvp
