#pragma once

#include <complex>

#include "core/linear/matrix.h"

namespace vinculum {

/// The x of least norm among those that minimise |a x - b|. Pivots of the column-pivoted QR that are below
/// `tolerance` times the largest count as zero.
Matrix leastSquares(const Matrix& a, const Matrix& b, double tolerance = 1e-13);
std::vector<double> leastSquares(const Matrix& a, std::span<const double> b, double tolerance = 1e-13);

/// Column order[j] of the matrix is q times column j of r; q is square and the diagonal of r falls.
struct PivotedQr {
  Matrix q, r;
  std::vector<int> order;

  /// How many pivots exceed `tolerance` times the largest.
  int rank(double tolerance) const;
};
PivotedQr pivotedQr(const Matrix& a);

/// The matrix is u diag(values) v'; u and v are square and the values fall. Slow beyond a few hundred rows.
struct Svd {
  Matrix u, v;
  std::vector<double> values;

  /// How many values exceed `tolerance` times the largest.
  int rank(double tolerance) const;
  /// Orthonormal bases, as columns.
  Matrix range(int rank) const { return u.block(0, 0, u.rows(), rank); }
  Matrix rowSpace(int rank) const { return v.block(0, 0, v.rows(), rank); }
  Matrix nullSpace(int rank) const { return v.block(0, rank, v.rows(), v.columns() - rank); }
};
Svd svd(const Matrix& a);

/// In no particular order; each vector has length 1.
struct Eigensystem {
  std::vector<std::complex<double>> values;
  std::vector<std::vector<std::complex<double>>> vectors;
};
/// Of any square matrix, which is balanced first. Throws Error(Failure::Numerics) if the iteration fails.
Eigensystem eigensystem(const Matrix& a, bool withVectors = true);

/// The values rise, and the vectors are orthonormal columns.
struct SymmetricEigensystem {
  std::vector<double> values;
  Matrix vectors;
};
/// Reads the lower triangle. Throws Error(Failure::Numerics) if the iteration fails.
SymmetricEigensystem symmetricEigensystem(const Matrix& a);

}  // namespace vinculum
