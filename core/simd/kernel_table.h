#pragma once

#include "core/simd/interpreter.h"

namespace vinculum {
namespace {

template <typename P>
constexpr Kernels kernelTable() {
  return {interpret<P>};
}

}  // namespace
}  // namespace vinculum
