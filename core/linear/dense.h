#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

namespace vinculum {

/// A dense matrix, stored by columns. It starts as zeros, and either size may be 0.
class Matrix {
public:
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns) {}
  static Matrix identity(int size);
  static Matrix fromColumn(std::span<const double> values);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double& operator()(int row, int column) { return values_[static_cast<std::size_t>(column) * rows_ + row]; }
  double operator()(int row, int column) const {
    return values_[static_cast<std::size_t>(column) * rows_ + row];
  }
  std::span<double> column(int index) { return values().subspan(std::size_t{1} * index * rows_, rows_); }
  std::span<const double> column(int index) const {
    return values().subspan(std::size_t{1} * index * rows_, rows_);
  }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

  /// Makes it zeros of this size, keeping its storage.
  void reset(int rows, int columns);
  Matrix block(int firstRow, int firstColumn, int rows, int columns) const;
  void setBlock(int firstRow, int firstColumn, const Matrix& block);
  Matrix transposed() const;

private:
  int rows_ = 0, columns_ = 0;
  std::vector<double> values_;
};

Matrix operator*(const Matrix& a, const Matrix& b);
Matrix operator*(double factor, Matrix a);
Matrix operator+(Matrix a, const Matrix& b);
Matrix operator-(Matrix a, const Matrix& b);
std::vector<double> operator*(const Matrix& a, std::span<const double> x);

Matrix blockDiagonal(const Matrix& first, const Matrix& second);

/// The largest magnitude: 0 for no values, NaN if any is NaN.
double largestMagnitude(std::span<const double> values);

/// LU with partial pivoting of the matrix with its rows scaled. Reuses its storage for matrices of one size.
class DenseLu {
public:
  /// False when a pivot is zero or not finite.
  bool factor(const Matrix& a);
  /// In place.
  void solve(std::span<double> b) const;
  void solve(Matrix& b) const;

private:
  Matrix factors_;
  std::vector<int> swaps_;
  std::vector<double> rowScales_;
};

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
  Matrix leftNullSpace(int rank) const { return u.block(0, rank, u.rows(), u.columns() - rank); }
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
