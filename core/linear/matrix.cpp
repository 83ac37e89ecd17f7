#include "core/linear/matrix.h"

#include <algorithm>
#include <cmath>

namespace vinculum {

void addMultiple(double* __restrict to, const double* __restrict from, double factor, int count) {
  if (factor == 0) return;
#pragma omp simd
  for (int i = 0; i < count; ++i) to[i] += factor * from[i];
}

Matrix Matrix::identity(int size) {
  Matrix result(size, size);
  for (int i = 0; i < size; ++i) result(i, i) = 1;
  return result;
}

Matrix Matrix::fromColumn(std::span<const double> values) {
  Matrix result(static_cast<int>(values.size()), 1);
  std::ranges::copy(values, result.values_.begin());
  return result;
}

void Matrix::reset(int rows, int columns) {
  rows_ = rows;
  columns_ = columns;
  values_.assign(static_cast<std::size_t>(rows) * columns, 0);
}

Matrix Matrix::block(int firstRow, int firstColumn, int rows, int columns) const {
  Matrix result(rows, columns);
  for (int j = 0; j < columns; ++j) {
    std::ranges::copy(column(firstColumn + j).subspan(firstRow, rows), result.column(j).begin());
  }
  return result;
}

void Matrix::setBlock(int firstRow, int firstColumn, const Matrix& block) {
  for (int j = 0; j < block.columns(); ++j) {
    std::ranges::copy(block.column(j), column(firstColumn + j).begin() + firstRow);
  }
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (int j = 0; j < columns_; ++j) {
    for (int i = 0; i < rows_; ++i) result(j, i) = (*this)(i, j);
  }
  return result;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows(), b.columns());
  for (int j = 0; j < b.columns(); ++j) {
    for (int l = 0; l < a.columns(); ++l) {
      addMultiple(result.column(j).data(), a.column(l).data(), b(l, j), a.rows());
    }
  }
  return result;
}

Matrix operator*(double factor, Matrix a) {
  for (double& value : a.values()) value *= factor;
  return a;
}

Matrix operator+(Matrix a, const Matrix& b) {
  for (int j = 0; j < a.columns(); ++j) addMultiple(a.column(j).data(), b.column(j).data(), 1, a.rows());
  return a;
}

Matrix operator-(Matrix a, const Matrix& b) {
  for (int j = 0; j < a.columns(); ++j) addMultiple(a.column(j).data(), b.column(j).data(), -1, a.rows());
  return a;
}

std::vector<double> operator*(const Matrix& a, std::span<const double> x) {
  std::vector<double> result(a.rows());
  for (int j = 0; j < a.columns(); ++j) addMultiple(result.data(), a.column(j).data(), x[j], a.rows());
  return result;
}

Matrix blockDiagonal(const Matrix& first, const Matrix& second) {
  Matrix result(first.rows() + second.rows(), first.columns() + second.columns());
  result.setBlock(0, 0, first);
  result.setBlock(first.rows(), first.columns(), second);
  return result;
}

double largestMagnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) {
    if (std::isnan(value)) return value;
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

}  // namespace vinculum
