#pragma once

#include <optional>

#include "core/ivp/kinks/feature_watch.h"
#include "core/ivp/kinks/scan.h"
#include "core/ivp/phases/guards.h"

namespace vinculum {

/// Where a phase ends.
struct Boundary {
  State state;
  std::vector<Trigger> triggers;
  bool wasClear = true;  // see Guards::wasClear
};

/// Finds the first guard that fails in a step. A phase's equations stay smooth beyond its end, so the step is
/// taken first, at a fixed step too, and then cut: on its polynomial, and by a step aside at the full order.
class GuardFinder {
public:
  explicit GuardFinder(std::span<const Feature> gapFeatures);

  std::optional<Boundary> find(Integrator& integrator, Guards& guards);

private:
  /// Takes a window that has just been evaluated, and looks closer wherever the gaps' features ask for it.
  std::optional<Boundary> followFeatures(Integrator& integrator, Guards& guards, const Lanes& window,
                                         const std::vector<Lanes>& values);

  Scan scan_;
  std::optional<FeatureWatch> features_;
};

}  // namespace vinculum
