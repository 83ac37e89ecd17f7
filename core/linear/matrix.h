#pragma once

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

void addMultiple(double* __restrict to, const double* __restrict from, double factor, int count);

/// The largest magnitude: 0 for no values, NaN if any is NaN.
double largestMagnitude(std::span<const double> values);

}  // namespace vinculum
