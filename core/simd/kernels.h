#pragma once

#include <cstdint>

#include "core/simd/lanes.h"

namespace vinculum {

// clang-format off
enum class Code : std::uint32_t {
  Stop, Copy,
  Negate, Sqrt, Abs, Sign, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Exp, Log, Erf,
  Add, Subtract, Multiply, Divide, Power, Atan2, Min, Max, Less, LessEqual, Select,
  MultiplyAdd,       // a*b + c
  MultiplySubtract,  // a*b - c
  SubtractProduct,   // c - a*b
};
// clang-format on

/// Operands are the offsets of registers, in bytes.
struct Instruction {
  Code code = Code::Stop;
  std::uint32_t result = 0, a = 0, b = 0, c = 0;
};

/// The loops that work on lanes, for one instruction set and one width.
struct Kernels {
  void (*run)(const Instruction* code, Lanes* slots);
};

struct KernelSet {
  const char* name;
  Kernels narrow;  // the first four lanes
  Kernels wide;    // all eight

  const Kernels& forLanes(int lanes) const { return lanes <= laneCount / 2 ? narrow : wide; }
};

/// The sets that this processor can run, slowest first; null past the last.
const KernelSet* supportedKernels(int index);
const KernelSet& bestKernels();

}  // namespace vinculum
