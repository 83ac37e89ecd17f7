#pragma once

#include <initializer_list>
#include <vector>

#include "core/linear/matrix.h"

/// Dense algebra that keeps the independent blocks of a matrix apart. A factorisation of the whole would
/// spill the rounding of a large block into a small one.
namespace vinculum {

using Indices = std::vector<int>;

/// The sets of columns that are linked: by sharing a row of one of `byRow`, or by an entry of one of the
/// square matrices `byEntry`.
std::vector<Indices> linkedColumns(int count, std::initializer_list<const Matrix*> byRow,
                                   std::initializer_list<const Matrix*> byEntry = {});
/// Those that have an entry in one of the columns.
Indices rowsUsing(const Matrix& matrix, const Indices& columns);

Matrix rowsOf(const Matrix& matrix, const Indices& rows);
Matrix columnsOf(const Matrix& matrix, const Indices& columns);
Matrix stacked(const Matrix& top, const Matrix& bottom);
Matrix withRowsDivided(Matrix matrix, const std::vector<double>& divisors);

Matrix magnitudes(Matrix matrix);
/// The dot product of two columns.
double along(const Matrix& a, const Matrix& b);

/// The root of the sum of squares.
double norm(const Matrix& matrix);
std::vector<double> rowNorms(const Matrix& matrix);

/// Orthonormal bases of the rows' span and of its complement. Pivots below `threshold` count as zero.
struct Subspaces {
  Matrix rowSpace, nullSpace;
};
Subspaces subspacesOf(const Matrix& matrix, double threshold);
/// The same null space, with each column within one block.
Matrix nullSpaceByBlock(const Matrix& matrix, double threshold);

/// As leastSquares, but pivots below `threshold` itself count as zero.
Matrix leastSquaresByBlock(const Matrix& a, const Matrix& b, double threshold);

}  // namespace vinculum
