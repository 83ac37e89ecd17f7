#pragma once

#include <vector>

#include "core/linear/matrix.h"

namespace vinculum {

/// Gaussian elimination that finds ranks whatever the units of the rows and columns: an entry counts as zero
/// only when it is what rounding left of a cancellation. A singular value cannot tell that from a small unit.
class Elimination {
public:
  explicit Elimination(Matrix a);

  /// Clears columns [first, end) with at most `limit` pivots from the unused rows above `endRow`, in every
  /// unused row. Returns the number of pivots.
  int clear(int first, int end, int endRow, int limit);

  /// The rows above `endRow` that have not been pivots, in columns [first, end).
  Matrix unusedRows(int first, int end, int endRow) const;

private:
  void subtract(int pivotRow, int pivotColumn, int row);

  Matrix rows_, terms_;  // transposed; the largest term that went into each entry
  std::vector<bool> used_;
};

int rankByElimination(const Matrix& a);

/// Rows that span the left null space of a matrix of this rank; none if it has less.
Matrix annihilator(const Matrix& a, int rank);

}  // namespace vinculum
