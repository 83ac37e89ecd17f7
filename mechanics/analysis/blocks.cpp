#include "mechanics/analysis/blocks.h"

#include <algorithm>
#include <cmath>

#include "core/disjoint_sets.h"
#include "core/linear/decompositions.h"

namespace vinculum {

std::vector<Indices> linkedColumns(int count, std::initializer_list<const Matrix*> byRow,
                                   std::initializer_list<const Matrix*> byEntry) {
  DisjointSets sets(count);
  for (const Matrix* matrix : byRow) {
    Indices firstInRow(matrix->rows(), -1);
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < matrix->rows(); ++i) {
        if ((*matrix)(i, j) == 0) continue;
        if (firstInRow[i] < 0) firstInRow[i] = j;
        sets.join(firstInRow[i], j);
      }
    }
  }
  for (const Matrix* matrix : byEntry) {
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < count; ++i) {
        if ((*matrix)(i, j) != 0) sets.join(i, j);
      }
    }
  }
  std::vector<Indices> linked(count);
  for (int j = 0; j < count; ++j) linked[sets.find(j)].push_back(j);
  std::erase(linked, Indices());
  return linked;
}

Indices rowsUsing(const Matrix& matrix, const Indices& columns) {
  Indices rows;
  for (int i = 0; i < matrix.rows(); ++i) {
    if (std::ranges::any_of(columns, [&](int j) { return matrix(i, j) != 0; })) rows.push_back(i);
  }
  return rows;
}

Matrix rowsOf(const Matrix& matrix, const Indices& rows) {
  Matrix result(static_cast<int>(rows.size()), matrix.columns());
  for (int j = 0; j < result.columns(); ++j) {
    for (int i = 0; i < result.rows(); ++i) result(i, j) = matrix(rows[i], j);
  }
  return result;
}

Matrix columnsOf(const Matrix& matrix, const Indices& columns) {
  Matrix result(matrix.rows(), static_cast<int>(columns.size()));
  for (int j = 0; j < result.columns(); ++j)
    std::ranges::copy(matrix.column(columns[j]), result.column(j).begin());
  return result;
}

Matrix stacked(const Matrix& top, const Matrix& bottom) {
  Matrix result(top.rows() + bottom.rows(), top.columns());
  result.setBlock(0, 0, top);
  result.setBlock(top.rows(), 0, bottom);
  return result;
}

Matrix withRowsDivided(Matrix matrix, const std::vector<double>& divisors) {
  for (int j = 0; j < matrix.columns(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) matrix(i, j) /= divisors[i];
  }
  return matrix;
}

Matrix magnitudes(Matrix matrix) {
  for (double& entry : matrix.values()) entry = std::abs(entry);
  return matrix;
}

double along(const Matrix& a, const Matrix& b) {
  return (a.transposed() * b)(0, 0);
}

double norm(const Matrix& matrix) {
  double squares = 0;
  for (const double entry : matrix.values()) squares += entry * entry;
  return std::sqrt(squares);
}

std::vector<double> rowNorms(const Matrix& matrix) {
  std::vector<double> norms(matrix.rows(), 0);
  for (int j = 0; j < matrix.columns(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) norms[i] += matrix(i, j) * matrix(i, j);
  }
  for (double& squares : norms) squares = std::sqrt(squares);
  return norms;
}

Subspaces subspacesOf(const Matrix& matrix, double threshold) {
  const int size = matrix.columns();
  if (matrix.values().empty()) return {Matrix(size, 0), Matrix::identity(size)};
  const PivotedQr qr = pivotedQr(matrix.transposed());
  int rank = 0;
  while (rank < std::min(size, matrix.rows()) && std::abs(qr.r(rank, rank)) > threshold) ++rank;
  return {qr.q.block(0, 0, size, rank), qr.q.block(0, rank, size, size - rank)};
}

Matrix nullSpaceByBlock(const Matrix& matrix, double threshold) {
  const int size = matrix.columns();
  Matrix basis(size, size);
  int found = 0;
  for (const Indices& columns : linkedColumns(size, {&matrix})) {
    const Matrix null =
        subspacesOf(rowsOf(columnsOf(matrix, columns), rowsUsing(matrix, columns)), threshold).nullSpace;
    for (int j = 0; j < null.columns(); ++j, ++found) {
      for (int i = 0; i < null.rows(); ++i) basis(columns[i], found) = null(i, j);
    }
  }
  return basis.block(0, 0, size, found);
}

Matrix leastSquaresByBlock(const Matrix& a, const Matrix& b, double threshold) {
  Matrix x(a.columns(), b.columns());
  for (const Indices& columns : linkedColumns(a.columns(), {&a})) {
    const Indices rows = rowsUsing(a, columns);
    const Matrix block = rowsOf(columnsOf(a, columns), rows);
    // The largest pivot is the length of the longest column.
    const double largest = largestMagnitude(rowNorms(block.transposed()));
    if (largest <= threshold) continue;
    const Matrix part = leastSquares(block, rowsOf(b, rows), threshold / largest);
    for (int j = 0; j < part.columns(); ++j) {
      for (int i = 0; i < part.rows(); ++i) x(columns[i], j) = part(i, j);
    }
  }
  return x;
}

}  // namespace vinculum
