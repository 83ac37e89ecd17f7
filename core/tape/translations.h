#pragma once

#include <mutex>
#include <vector>

#include "core/tape/machine_code.h"

namespace vinculum {

/// A tape's machine code, which its evaluators share: for each section, at each width.
struct Translations {
  struct Entry {
    MachineCode code;
    MachineCode::Function function = nullptr;
    const KernelSet* kernels = nullptr;  // null until a translation has been tried
  };

  explicit Translations(std::size_t sections) : entries(2 * sections) {}

  std::mutex mutex;
  std::vector<Entry> entries;
};

}  // namespace vinculum
