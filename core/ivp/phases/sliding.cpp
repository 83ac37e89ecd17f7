#include "core/ivp/phases/sliding.h"

#include <algorithm>
#include <cmath>

namespace vinculum {

std::vector<int> findHoldingSwitches(const CompiledDae& base, const std::vector<int>& held,
                                     Integrator& integrator) {
  if (!integrator.isOnKink()) return held;
  State ahead = integrator.state();
  std::vector<int> candidates = held;
  for (const int index : integrator.crossKink(ahead)) {
    if (base.switches()[index].canHold && !std::ranges::binary_search(held, index))
      candidates.push_back(index);
  }
  std::sort(candidates.begin(), candidates.end());

  // Let go of the most overloaded until the rest can hold.
  while (!candidates.empty()) {
    Workspace trial(base.sliding(candidates), integrator.workspace().parameters);
    trial.begin(ahead);
    trial.point.load(ahead);
    trial.point.accelerate();
    auto weakest = candidates.end();
    double worstLoad = 1 - 1e-9;
    for (auto candidate = candidates.begin(); candidate != candidates.end(); ++candidate) {
      const int c = base.constraintCount() + static_cast<int>(candidate - candidates.begin());
      const bool attracts = trial.point.isActive(c) && trial.point.pivot(base.size() + c) < 0;
      const double load = attracts ? std::abs(trial.point.multipliers()[c][0]) : INFINITY;
      if (load <= worstLoad) continue;
      worstLoad = load;
      weakest = candidate;
    }
    if (weakest == candidates.end()) break;
    candidates.erase(weakest);
  }
  return candidates;
}

}  // namespace vinculum
