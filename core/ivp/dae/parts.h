#pragma once

#include <vector>

#include "core/ivp/dae/mixed_dae.h"

namespace vinculum {

/// The groups of coordinates that no equation joins, and that therefore move as each would alone.
struct Parts {
  std::vector<int> of;  // each coordinate's part
  int count = 0;
};

Parts findParts(const MixedDae& dae);

}  // namespace vinculum
