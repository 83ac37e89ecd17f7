#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "core/simd/lanes.h"

namespace vinculum {

/// A method's coefficients for each number of stages, made on first use and shared between threads.
template <typename Coefficients>
class PerStageCount {
public:
  template <typename Make>
  const Coefficients& get(int stages, const Make& make) {
    const std::scoped_lock lock(mutex_);
    auto& made = made_.at(stages);
    if (!made) made = std::make_unique<Coefficients>(make());
    return *made;
  }

private:
  std::mutex mutex_;
  std::array<std::unique_ptr<Coefficients>, laneCount + 1> made_;
};

}  // namespace vinculum
