#pragma once

#include <memory>
#include <vector>

#include "core/ivp/phases/nonsmooth_dae.h"
#include "mechanics/system/jumps.h"

namespace vinculum {

/// What a System holds for the numerics.
struct CompiledMechanism {
  std::unique_ptr<NonsmoothDae> nonsmooth;
  std::vector<Jump> jumps;
  /// Its ideal system, without contacts.
  const CompiledDae* motion = nullptr;
  /// The same with more constraints on the velocities, for the start: each initial rate, then the velocity of
  /// each held coordinate. Null when there are none.
  std::unique_ptr<CompiledDae> start;
  std::vector<int> held;
  /// From the parameters: each initial position, then each initial velocity or momentum.
  std::shared_ptr<const Tape> initialValues;
};

}  // namespace vinculum
