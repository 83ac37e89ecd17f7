#pragma once

#include <cstddef>
#include <span>

#include "core/simd/kernels.h"

namespace vinculum {

/// Instructions translated to x86-64 code with AVX2 and FMA, which removes their dispatch and most of their
/// loads. Results are the interpreter's to the last bit; all but arithmetic is left to it.
class MachineCode {
public:
  using Function = void (*)(Lanes* slots);

  MachineCode() = default;
  MachineCode(const MachineCode&) = delete;
  MachineCode& operator=(const MachineCode&) = delete;
  ~MachineCode();

  /// Call it once. Null if the kernels or the system do not allow such code.
  Function translate(std::span<const Instruction> code, const KernelSet& kernels, int lanes);

private:
  void* memory_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace vinculum
