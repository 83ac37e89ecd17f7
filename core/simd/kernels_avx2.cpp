#include "core/simd/kernel_table.h"

namespace vinculum {

extern const KernelSet avx2Kernels{"avx2", true, kernelTable<Pack<4, 1>>(), kernelTable<Pack<4, 2>>()};

}  // namespace vinculum
