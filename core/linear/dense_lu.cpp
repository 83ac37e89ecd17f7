#include "core/linear/dense_lu.h"

#include <algorithm>
#include <cmath>

namespace vinculum {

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

}  // namespace vinculum
