// The parts of dense.h that need no decomposition from Eigen, which is slow to compile.
#include <algorithm>
#include <cmath>

#include "core/linear/dense.h"

namespace vinculum {
namespace {

void addMultiple(double* __restrict to, const double* __restrict from, double factor, int count) {
  if (factor == 0) return;
#pragma omp simd
  for (int i = 0; i < count; ++i) to[i] += factor * from[i];
}

}  // namespace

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

bool DenseLu::factor(const Matrix& a) {
  const int size = a.rows();
  factors_ = a;
  swaps_.resize(size);
  rowScales_.assign(size, 0);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) rowScales_[i] = std::max(rowScales_[i], std::abs(a(i, j)));
  }
  for (double& scale : rowScales_) scale = 1 / scale;
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) factors_(i, j) *= rowScales_[i];
  }
  for (int j = 0; j < size; ++j) {
    double* column = factors_.column(j).data();
    int best = j;
    for (int i = j + 1; i < size; ++i) {
      if (std::abs(column[i]) > std::abs(column[best])) best = i;
    }
    swaps_[j] = best;
    if (best != j) {
      for (int l = 0; l < size; ++l) std::swap(factors_(j, l), factors_(best, l));
    }
    if (column[j] == 0 || !std::isfinite(column[j])) return false;
    for (int i = j + 1; i < size; ++i) column[i] /= column[j];
    for (int l = j + 1; l < size; ++l) {
      addMultiple(factors_.column(l).data() + j + 1, column + j + 1, -factors_(j, l), size - j - 1);
    }
  }
  return std::isfinite(largestMagnitude(factors_.values()));
}

void DenseLu::solve(std::span<double> b) const {
  const int size = factors_.rows();
  for (int i = 0; i < size; ++i) b[i] *= rowScales_[i];
  for (int i = 0; i < size; ++i) std::swap(b[i], b[swaps_[i]]);
  for (int j = 0; j < size; ++j) {
    addMultiple(b.data() + j + 1, factors_.column(j).data() + j + 1, -b[j], size - j - 1);
  }
  for (int j = size - 1; j >= 0; --j) {
    b[j] /= factors_(j, j);
    addMultiple(b.data(), factors_.column(j).data(), -b[j], j);
  }
}

void DenseLu::solve(Matrix& b) const {
  for (int j = 0; j < b.columns(); ++j) solve(b.column(j));
}

int PivotedQr::rank(double tolerance) const {
  int found = 0;
  while (found < std::min(r.rows(), r.columns()) &&
         std::abs(r(found, found)) > tolerance * std::abs(r(0, 0))) {
    ++found;
  }
  return found;
}

int Svd::rank(double tolerance) const {
  return static_cast<int>(
      std::ranges::count_if(values, [&](double value) { return value > tolerance * values.front(); }));
}

}  // namespace vinculum
