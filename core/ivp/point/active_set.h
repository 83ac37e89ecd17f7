#pragma once

#include <vector>

namespace vinculum {

/// Which of a system's constraints act in one stretch of a run. One that is inactive need not hold; one that
/// Redundancy drops must.
struct ActiveSet {
  /// By constraint; empty when all act.
  std::vector<bool> acts;
  /// Where an iteration on the multipliers begins, if the forces are not linear in them; else empty.
  std::vector<double> multipliers;

  bool has(int constraint) const { return acts.empty() || acts[constraint]; }
};

}  // namespace vinculum
