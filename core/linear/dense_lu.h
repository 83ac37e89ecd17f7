#pragma once

#include "core/linear/matrix.h"

namespace vinculum {

/// LU with partial pivoting of the matrix with its rows scaled. Reuses its storage for matrices of one size.
class DenseLu {
public:
  /// False when a pivot is zero or not finite.
  bool factor(const Matrix& a);
  /// In place.
  void solve(std::span<double> b) const;
  void solve(Matrix& b) const;

private:
  Matrix factors_;
  std::vector<int> swaps_;
  std::vector<double> rowScales_;
};

}  // namespace vinculum
