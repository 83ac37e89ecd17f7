#pragma once

#include <span>
#include <vector>

#include "core/linear/matrix.h"

namespace vinculum {

/// A QR factorisation of a matrix's first columns, without pivoting, applied to its other columns too.
class Householder {
public:
  Householder() = default;
  Householder(Matrix a, int columns);

  int rows() const { return factors_.rows(); }
  /// Whether the first `count` pivots are finite and not zero.
  bool isRegular(int count) const;
  /// The rows and columns of Q'a from `first` on, without the rows that have become zero.
  Matrix remainder(int first) const;

  /// Replaces b by Q'b.
  void reflect(std::span<double> b) const;
  /// Finds the first `count` entries of x from its others, so that as many rows of Q'a x = b hold.
  void backSubstitute(int count, std::span<const double> b, std::span<double> x) const;

private:
  Matrix factors_;  // R, and below it the reflectors without their leading 1
  std::vector<double> weights_;
};

}  // namespace vinculum
