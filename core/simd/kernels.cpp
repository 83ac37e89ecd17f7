#include "core/simd/kernels.h"

#include <cstdlib>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/simd/kernel_table.h"
#include "core/text.h"

namespace vinculum {

extern const KernelSet avx2Kernels;
extern const KernelSet avx512Kernels;

namespace {

const KernelSet& kernelsNamed(const char* given) {
  const std::string wanted = given != nullptr ? given : "";
  std::vector<std::string_view> names;
  for (int index = 0; const KernelSet* set = supportedKernels(index); ++index) {
    if (wanted.empty() ? supportedKernels(index + 1) == nullptr : wanted == set->name) return *set;
    names.emplace_back(set->name);
  }
  const bool isKnown = wanted == "avx2" || wanted == "avx512";
  throw Error(Failure::Input,
              "VINCULUM_SIMD is " + inQuotes(wanted) +
                  (isKnown ? ", which this processor lacks" : ", which is no instruction set") + ". It has " +
                  listed(names) + "; name one, or unset it for the fastest");
}

}  // namespace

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

const KernelSet& chosenKernels() {
  static const KernelSet& chosen = kernelsNamed(std::getenv("VINCULUM_SIMD"));
  return chosen;
}

}  // namespace vinculum
