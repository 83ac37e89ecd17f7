#include "core/linear/elimination.h"

#include <algorithm>
#include <cmath>

namespace vinculum {

Elimination::Elimination(Matrix a) : rows_(a.transposed()), terms_(rows_), used_(a.rows(), false) {
  for (double& term : terms_.values()) term = std::abs(term);
}

void Elimination::subtract(int pivotRow, int pivotColumn, int row) {
  constexpr double cancelled = 1e-11;
  const double pivot = rows_(pivotColumn, pivotRow);
  const double factor = rows_(pivotColumn, row) / pivot;
  const double factorTerm = terms_(pivotColumn, row) / std::abs(pivot);
  for (int j = 0; j < rows_.rows(); ++j) {
    const double entry = rows_(j, pivotRow);
    if (entry == 0) continue;
    double& term = terms_(j, row);
    term = std::max({term, std::abs(factor) * terms_(j, pivotRow), factorTerm * std::abs(entry)});
    rows_(j, row) -= factor * entry;
    if (std::abs(rows_(j, row)) <= cancelled * term) rows_(j, row) = term = 0;
  }
  rows_(pivotColumn, row) = terms_(pivotColumn, row) = 0;
}

int Elimination::clear(int first, int end, int endRow, int limit) {
  int pivots = 0;
  for (; pivots < limit; ++pivots) {
    // Each row offers its largest entry; the one that has lost least to cancellation is taken, and of those
    // the one from the sparsest row.
    int bestRow = -1, bestColumn = -1;
    double bestMerit = 0;
    for (int i = 0; i < endRow; ++i) {
      if (used_[i]) continue;
      int column = first;
      double sum = 0;
      for (int j = first; j < end; ++j) {
        sum += std::abs(rows_(j, i));
        if (std::abs(rows_(j, i)) > std::abs(rows_(column, i))) column = j;
      }
      if (!(sum > 0)) continue;
      const double size = std::abs(rows_(column, i));
      const double merit = size / terms_(column, i) * (size / sum);
      if (merit > bestMerit) bestRow = i, bestColumn = column, bestMerit = merit;
    }
    if (bestRow < 0) break;
    used_[bestRow] = true;
    for (int i = 0; i < rows_.columns(); ++i) {
      if (!used_[i] && rows_(bestColumn, i) != 0) subtract(bestRow, bestColumn, i);
    }
  }
  return pivots;
}

Matrix Elimination::unusedRows(int first, int end, int endRow) const {
  Matrix result(static_cast<int>(std::count(used_.begin(), used_.begin() + endRow, false)), end - first);
  for (int i = 0, row = 0; i < endRow; ++i) {
    if (used_[i]) continue;
    for (int j = first; j < end; ++j) result(row, j - first) = rows_(j, i);
    ++row;
  }
  return result;
}

int rankByElimination(const Matrix& a) {
  return Elimination(a).clear(0, a.columns(), a.rows(), a.rows());
}

Matrix annihilator(const Matrix& a, int rank) {
  Matrix wide(a.rows(), a.columns() + a.rows());
  wide.setBlock(0, 0, a);
  wide.setBlock(0, a.columns(), Matrix::identity(a.rows()));
  Elimination elimination(wide);
  if (elimination.clear(0, a.columns(), a.rows(), rank) < rank) return {};
  return elimination.unusedRows(a.columns(), wide.columns(), a.rows());
}

}  // namespace vinculum
