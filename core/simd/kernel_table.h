#pragma once

#include "core/simd/interpreter.h"
#include "core/simd/lane_algebra.h"

namespace vinculum {
namespace {

template <typename P>
constexpr Kernels kernelTable() {
  return {interpret<P>, combine<P>,         addScaled<P>, shiftIn<P>, addAndMeasure<P>,
          largest<P>,   subtractProduct<P>, factor<P>,    solve<P>};
}

}  // namespace
}  // namespace vinculum
