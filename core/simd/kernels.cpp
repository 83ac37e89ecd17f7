#include "core/simd/kernels.h"

#include "core/simd/kernel_table.h"

namespace vinculum {

extern const KernelSet avx2Kernels;
extern const KernelSet avx512Kernels;

const KernelSet* supportedKernels(int index) {
  static constexpr KernelSet portable{"portable", false, kernelTable<Pack<2, 2>>(),
                                      kernelTable<Pack<2, 4>>()};
  if (index == 0) return &portable;
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return nullptr;
  if (index == 1) return &avx2Kernels;
  if (index == 2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    return &avx512Kernels;
#endif
  return nullptr;
}

const KernelSet& bestKernels() {
  int index = 0;
  while (supportedKernels(index + 1) != nullptr) ++index;
  return *supportedKernels(index);
}

}  // namespace vinculum
