#pragma once

#include "core/bvp/problem.h"

namespace vinculum::bvp {

/// Errors are measured against each unknown's size, which will not do for one that is zero. Such an unknown
/// counts as a small part of the largest in its group: those that equations and conditions tie it to.
class Floors {
public:
  explicit Floors(const Problem& problem);

  /// Learns from the guess what is zero, but for rounding, in each group.
  void takeSizesFrom(const Curve& guess, bool isLinear);

  /// Raises sizes to their floors. `lowered` may hold lower floors, and 0 where it has none.
  void apply(Jet& sizes, const std::optional<Jet>& lowered = {}) const;

private:
  const Problem& problem_;
  std::vector<int> groups_;  // by unknown: the first of its group
  Vector usualSizes_;        // by group
};

/// The components that the tolerance applies to.
std::vector<Component> controlledComponents(const Problem& problem);

}  // namespace vinculum::bvp
