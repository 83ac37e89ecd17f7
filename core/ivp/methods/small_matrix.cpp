#include "core/ivp/methods/small_matrix.h"

#include <algorithm>
#include <cmath>

namespace vinculum {

SmallMatrix product(const SmallMatrix& a, const SmallMatrix& b) {
  SmallMatrix result(a.size(), ExtendedVector(b.front().size(), 0));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k) {
      for (std::size_t j = 0; j < b[k].size(); ++j) result[i][j] += a[i][k] * b[k][j];
    }
  }
  return result;
}

// By Gauss and Jordan, with the identity set beside the matrix.
SmallMatrix inverse(SmallMatrix a) {
  const std::size_t size = a.size();
  for (std::size_t i = 0; i < size; ++i) {
    a[i].resize(2 * size, 0);
    a[i][size + i] = 1;
  }
  for (std::size_t k = 0; k < size; ++k) {
    const auto smaller = [k](const auto& x, const auto& y) { return std::abs(x[k]) < std::abs(y[k]); };
    std::swap(a[k], *std::max_element(a.begin() + static_cast<std::ptrdiff_t>(k), a.end(), smaller));
    const Extended pivot = a[k][k];
    for (Extended& entry : a[k]) entry /= pivot;
    for (std::size_t i = 0; i < size; ++i) {
      const Extended multiple = i == k ? 0 : a[i][k];
      for (std::size_t j = 0; j < 2 * size; ++j) a[i][j] -= multiple * a[k][j];
    }
  }
  for (ExtendedVector& row : a) row.erase(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(size));
  return a;
}

SmallMatrix basisAt(const ExtendedVector& nodes, const ExtendedVector& points, int integrals) {
  SmallMatrix rows;
  for (const Extended point : points) rows.push_back(lagrangeBasis(nodes, point, integrals));
  return rows;
}

SmallMatrix legendreCoefficients(const ExtendedVector& nodes) {
  SmallMatrix values(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (std::size_t k = 0; k < nodes.size(); ++k)
      values[i].push_back(legendre(static_cast<int>(k), nodes[i]));
  }
  return inverse(values);
}

LaneMatrix toLanes(const SmallMatrix& matrix) {
  LaneMatrix result{};
  for (int lane = 0; lane < laneCount; ++lane) {
    const ExtendedVector& row = matrix[std::min<std::size_t>(lane, matrix.size() - 1)];
    for (std::size_t j = 0; j < row.size(); ++j) result.column[j][lane] = static_cast<double>(row[j]);
  }
  return result;
}

Lanes toLanes(const ExtendedVector& values) {
  Lanes result{};
  for (int lane = 0; lane < laneCount; ++lane) {
    result[lane] = static_cast<double>(values[std::min<std::size_t>(lane, values.size() - 1)]);
  }
  return result;
}

}  // namespace vinculum
