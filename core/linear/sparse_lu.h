#pragma once

#include <memory>
#include <span>

namespace vinculum {

/// LU factors (by KLU) of square matrices that share one pattern of entries, with their rows scaled.
class SparseLu {
public:
  /// Analyses the pattern, given as triplets in any order. Values at the same place are summed.
  SparseLu(int size, std::span<const int> rows, std::span<const int> columns);
  SparseLu(SparseLu&&) noexcept;
  SparseLu& operator=(SparseLu&&) noexcept;
  ~SparseLu();

  /// Takes one value a triplet. Keeps the last pivot order, allocating nothing, while that stays stable, and
  /// else pivots afresh. False when the matrix is singular or not finite; solve must then not be called.
  bool factor(std::span<const double> values);
  /// In place; several right-hand sides may follow one another.
  void solve(std::span<double> b);

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace vinculum
