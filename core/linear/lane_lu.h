#pragma once

#include <vector>

#include "core/simd/kernels.h"

namespace vinculum {

/// The symbolic analysis of saddle matrices [M B; C 0] that share one pattern. Each constraint is eliminated
/// after all the unknowns that it touches. If M is definite, no pivoting is then needed, and a pivot vanishes
/// exactly when its constraint follows from earlier ones.
class SaddlePattern {
public:
  /// The first `primalCount` rows and columns are those of M. No place may be named twice.
  SaddlePattern(int primalCount, int size, std::vector<SparseEntry> entries);
  SaddlePattern(const SaddlePattern&) = delete;
  SaddlePattern& operator=(const SaddlePattern&) = delete;

  const LuPlan& plan() const { return plan_; }

private:
  std::vector<LuPlan::Pivot> pivots_;
  std::vector<SparseEntry> inputs_;
  std::vector<LuPlan::Link> links_;
  std::vector<LuPlan::Lower> lowers_;
  LuPlan plan_;
};

/// The factors of up to eight such matrices, one in each lane. Allocates only when constructed.
class LaneLu {
public:
  explicit LaneLu(const SaddlePattern& pattern)
      : plan_(&pattern.plan()),
        values_(2 * static_cast<std::size_t>(plan_->linkCount + plan_->size), Lanes{}) {}

  void factor(const Kernels& kernels, const Lanes* values, const LuOptions& options) {
    kernels.factor(*plan_, values, options, storage());
  }
  /// In place. Constraints that were left out get a multiplier of 0.
  void solve(const Kernels& kernels, Lanes* x) { kernels.solve(*plan_, storage(), x); }

  /// Whether some constraint's pivot is, in one of the first lanes, below this part of that in another.
  bool pivotsDiffer(int lanes, double part) const;

private:
  LuStorage storage() {
    Lanes* const upper = values_.data() + plan_->linkCount;
    Lanes* const inverse = upper + plan_->linkCount;
    return {values_.data(), upper, inverse, inverse + plan_->size};
  }

  const LuPlan* plan_;
  std::vector<Lanes> values_;
};

}  // namespace vinculum
