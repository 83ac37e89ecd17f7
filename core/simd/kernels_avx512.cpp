#include "core/simd/kernel_table.h"

namespace vinculum {

extern const KernelSet avx512Kernels{"avx512", true, kernelTable<Pack<4, 1>>(), kernelTable<Pack<8, 1>>()};

}  // namespace vinculum
