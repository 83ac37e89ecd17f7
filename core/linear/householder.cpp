#include "core/linear/householder.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace vinculum {
namespace {

// Two numbers, which every processor that we build for handles at once.
using Pair = double __attribute__((vector_size(16)));

Pair pairAt(const double* values) {
  Pair pair;
  std::memcpy(&pair, values, sizeof pair);
  return pair;
}

void setPair(double* values, Pair pair) {
  std::memcpy(values, &pair, sizeof pair);
}

// x -= weight (v'x) v, where v is 1 and then `tail`, for several columns x that lie `stride` apart. Their
// sums do not wait for each other.
template <int Count>
void applyReflector(const double* tail, int length, double weight, double* x, std::ptrdiff_t stride) {
  const int paired = length - length % 2;
  Pair sums[Count] = {};
  for (int i = 0; i < paired; i += 2) {
    const Pair v = pairAt(tail + i);
#pragma GCC unroll 4
    for (int c = 0; c < Count; ++c) sums[c] += v * pairAt(x + c * stride + i + 1);
  }
  double products[Count];
  bool changes = false;
#pragma GCC unroll 4
  for (int c = 0; c < Count; ++c) {
    double* column = x + c * stride;
    const double last = paired < length ? tail[paired] : 0;
    products[c] = weight * (sums[c][0] + sums[c][1] + column[0] + last * column[length]);
    column[0] -= products[c];
    column[length] -= products[c] * last;
    changes = changes || products[c] != 0;
  }
  for (int i = 0; i < paired && changes; i += 2) {
    const Pair v = pairAt(tail + i);
#pragma GCC unroll 4
    for (int c = 0; c < Count; ++c) {
      double* const entries = x + c * stride + i + 1;
      setPair(entries, pairAt(entries) - products[c] * v);
    }
  }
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
    int l = j + 1;
    for (; l + 4 <= factors_.columns(); l += 4)
      applyReflector<4>(column + 1, length, weights_[j], &factors_(j, l), rows());
    for (; l < factors_.columns(); ++l)
      applyReflector<1>(column + 1, length, weights_[j], &factors_(j, l), 0);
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
    applyReflector<1>(factors_.column(j).data() + j + 1, rows() - j - 1, weights_[j], &b[j], 0);
  }
}

void Householder::backSubstitute(int count, std::span<const double> b, std::span<double> x) const {
  std::copy_n(b.begin(), count, x.begin());
  for (int j = factors_.columns() - 1; j >= 0; --j) {
    if (j < count) x[j] /= factors_(j, j);
    const double* column = factors_.column(j).data();
    const double known = x[j];
    const int above = std::min(j, count);
#pragma omp simd
    for (int i = 0; i < above; ++i) x[i] -= column[i] * known;
  }
}

}  // namespace vinculum
