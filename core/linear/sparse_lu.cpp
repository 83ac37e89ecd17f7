#include "core/linear/sparse_lu.h"

#include <klu.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>
#include <utility>
#include <vector>

namespace vinculum {

struct SparseLu::Implementation {
  int size = 0;
  std::vector<int> starts, rows;  // compressed by columns
  std::vector<double> values;
  std::vector<int> placeOfTriplet;
  klu_common common{};
  klu_symbolic* symbolic = nullptr;
  klu_numeric* numeric = nullptr;
  double freshGrowth = 0, freshRatio = 0;  // as they were when the pivots were chosen

  ~Implementation() {
    klu_free_numeric(&numeric, &common);
    klu_free_symbolic(&symbolic, &common);
  }

  void measure() {
    klu_rgrowth(starts.data(), rows.data(), values.data(), symbolic, numeric, &common);
    klu_rcond(symbolic, numeric, &common);
  }

  bool refactor() {
    if (klu_refactor(starts.data(), rows.data(), values.data(), symbolic, numeric, &common) == 0)
      return false;
    measure();
    constexpr double allowedLoss = 1e-3;
    return common.rgrowth > allowedLoss * freshGrowth && common.rcond > allowedLoss * freshRatio;
  }

  bool factorAfresh() {
    klu_free_numeric(&numeric, &common);
    numeric = klu_factor(starts.data(), rows.data(), values.data(), symbolic, &common);
    if (common.status == KLU_OUT_OF_MEMORY || common.status == KLU_TOO_LARGE) throw std::bad_alloc();
    if (numeric == nullptr) return false;
    measure();
    freshGrowth = common.rgrowth;
    freshRatio = common.rcond;
    return freshRatio > 0;
  }
};

SparseLu::SparseLu(int size, std::span<const int> rows, std::span<const int> columns)
    : implementation_(std::make_unique<Implementation>()) {
  Implementation& lu = *implementation_;
  lu.size = size;
  std::vector<int> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  const auto place = [&](int triplet) { return std::pair(columns[triplet], rows[triplet]); };
  std::ranges::sort(order, {}, place);
  lu.starts.assign(size + 1, 0);
  lu.placeOfTriplet.resize(rows.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i == 0 || place(order[i]) != place(order[i - 1])) {
      lu.rows.push_back(rows[order[i]]);
      ++lu.starts[columns[order[i]] + 1];
    }
    lu.placeOfTriplet[order[i]] = static_cast<int>(lu.rows.size()) - 1;
  }
  std::partial_sum(lu.starts.begin(), lu.starts.end(), lu.starts.begin());
  lu.values.resize(lu.rows.size());

  klu_defaults(&lu.common);
  // The default, 0.001, suits circuits; saddle-point matrices need stricter pivoting.
  lu.common.tol = 0.1;
  if (lu.rows.empty()) return;
  lu.symbolic = klu_analyze(size, lu.starts.data(), lu.rows.data(), &lu.common);
  if (lu.symbolic == nullptr) throw std::bad_alloc();
}

SparseLu::SparseLu(SparseLu&&) noexcept = default;
SparseLu& SparseLu::operator=(SparseLu&&) noexcept = default;
SparseLu::~SparseLu() = default;

bool SparseLu::factor(std::span<const double> values) {
  Implementation& lu = *implementation_;
  if (lu.symbolic == nullptr) return lu.size == 0;
  std::ranges::fill(lu.values, 0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) return false;
    lu.values[lu.placeOfTriplet[i]] += values[i];
  }
  return (lu.numeric != nullptr && lu.refactor()) || lu.factorAfresh();
}

void SparseLu::solve(std::span<double> b) {
  Implementation& lu = *implementation_;
  if (b.empty()) return;
  klu_solve(lu.symbolic, lu.numeric, lu.size, static_cast<int>(b.size()) / lu.size, b.data(), &lu.common);
}

}  // namespace vinculum
