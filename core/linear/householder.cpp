#include "core/linear/householder.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// x -= weight (v'x) v, where v is 1 and then `tail`.
void applyReflector(const double* __restrict tail, int length, double weight, double* __restrict x) {
  double product = 0;
#pragma omp simd reduction(+ : product)
  for (int i = 0; i < length; ++i) product += tail[i] * x[i + 1];
  product = weight * (product + x[0]);
  if (product == 0) return;
  x[0] -= product;
#pragma omp simd
  for (int i = 0; i < length; ++i) x[i + 1] -= product * tail[i];
}

}  // namespace

Householder::Householder(Matrix a, int columns)
    : factors_(std::move(a)), weights_(std::min(columns, factors_.rows())) {
  for (int j = 0; j < static_cast<int>(weights_.size()); ++j) {
    double* column = &factors_(j, j);
    int length = rows() - j - 1;
    while (length > 0 && column[length] == 0) --length;
    if (length == 0) continue;
    double squares = 0;
    for (int i = 0; i <= length; ++i) squares += column[i] * column[i];
    if (squares == 0) continue;
    const double pivot = -std::copysign(std::sqrt(squares), column[0]);
    const double scale = 1 / (column[0] - pivot);
    for (int i = 1; i <= length; ++i) column[i] *= scale;
    weights_[j] = (pivot - column[0]) / pivot;
    column[0] = pivot;
    for (int l = j + 1; l < factors_.columns(); ++l) {
      applyReflector(column + 1, length, weights_[j], &factors_(j, l));
    }
  }
}

bool Householder::isRegular(int count) const {
  for (int j = 0; j < count; ++j) {
    if (j >= rows() || factors_(j, j) == 0 || !std::isfinite(factors_(j, j))) return false;
  }
  return true;
}

Matrix Householder::remainder(int first) const {
  const int reduced = static_cast<int>(weights_.size());
  const int last = reduced == factors_.columns() ? reduced : rows();
  Matrix result = factors_.block(first, first, last - first, factors_.columns() - first);
  for (int j = first; j < reduced; ++j) {
    for (int i = j + 1; i < last; ++i) result(i - first, j - first) = 0;
  }
  return result;
}

void Householder::reflect(std::span<double> b) const {
  for (int j = 0; j < static_cast<int>(weights_.size()); ++j) {
    applyReflector(factors_.column(j).data() + j + 1, rows() - j - 1, weights_[j], &b[j]);
  }
}

void Householder::backSubstitute(int count, std::span<const double> b, std::span<double> x) const {
  std::copy_n(b.begin(), count, x.begin());
  for (int j = factors_.columns() - 1; j >= 0; --j) {
    if (j < count) x[j] /= factors_(j, j);
    const std::span<const double> column = factors_.column(j);
    for (int i = 0; i < std::min(j, count); ++i) x[i] -= column[i] * x[j];
  }
}

}  // namespace vinculum
