#pragma once

// The tape's interpreter; see pack.h for how it is compiled.

#include "core/simd/kernels.h"
#include "core/simd/vector_math.h"

namespace vinculum {
namespace {

/// Each operation ends in its own jump, which the processor predicts far better than one shared switch.
template <typename P>
void interpret(const Instruction* code, Lanes* slots) {
  using namespace vector_math;
  using Vector = typename P::Vector;
  // clang-format off
  static const void* const handlers[] = {
      &&stop, &&copy, &&negate, &&sqrt, &&abs, &&sign, &&sin, &&cos, &&tan, &&asin, &&acos, &&atan, &&sinh, &&cosh,
      &&tanh, &&exp, &&log, &&erf, &&add, &&subtract, &&multiply, &&divide, &&power, &&atan2, &&min, &&max, &&less,
      &&lessEqual, &&select, &&multiplyAdd, &&multiplySubtract, &&subtractProduct};
  // clang-format on
  char* const base = reinterpret_cast<char*>(slots);
  const auto at = [base](std::uint32_t offset) { return reinterpret_cast<Vector*>(base + offset); };
  const Vector zero{};
  const Vector one = zero + 1;

#define VINCULUM_OPERATION(value)                                \
  {                                                              \
    const Vector* const first = at(code->a);                     \
    const Vector* const second = at(code->b);                    \
    const Vector* const third = at(code->c);                     \
    Vector* const result = at(code->result);                     \
    _Pragma("GCC unroll 4") for (int i = 0; i < P::parts; ++i) { \
      [[maybe_unused]] const Vector a = first[i];                \
      [[maybe_unused]] const Vector b = second[i];               \
      [[maybe_unused]] const Vector c = third[i];                \
      result[i] = (value);                                       \
    }                                                            \
    goto* handlers[static_cast<int>((++code)->code)];            \
  }

  // clang-format off
  goto* handlers[static_cast<int>(code->code)];
  copy: VINCULUM_OPERATION(a)
  negate: VINCULUM_OPERATION(-a)
  sqrt: VINCULUM_OPERATION(sqrtOf(a))
  abs: VINCULUM_OPERATION(a <= zero ? zero - a : a)
  sign: VINCULUM_OPERATION(a > zero ? one : a < zero ? -one : a)
  sin: VINCULUM_OPERATION(sinOf(a))
  cos: VINCULUM_OPERATION(cosOf(a))
  tan: VINCULUM_OPERATION(tanOf(a))
  asin: VINCULUM_OPERATION(asinOf(a))
  acos: VINCULUM_OPERATION(acosOf(a))
  atan: VINCULUM_OPERATION(atanOf(a))
  sinh: VINCULUM_OPERATION(sinhOf(a))
  cosh: VINCULUM_OPERATION(coshOf(a))
  tanh: VINCULUM_OPERATION(tanhOf(a))
  exp: VINCULUM_OPERATION(expOf(a))
  log: VINCULUM_OPERATION(logOf(a))
  erf: VINCULUM_OPERATION(erfOf(a))
  add: VINCULUM_OPERATION(a + b)
  subtract: VINCULUM_OPERATION(a - b)
  multiply: VINCULUM_OPERATION(a * b)
  divide: VINCULUM_OPERATION(a / b)
  power: VINCULUM_OPERATION(powOf(a, b))
  atan2: VINCULUM_OPERATION(atan2Of(a, b))
  min: VINCULUM_OPERATION(a < b ? a : a >= b ? b : a + b)
  max: VINCULUM_OPERATION(a > b ? a : a <= b ? b : a + b)
  less: VINCULUM_OPERATION(a < b ? one : zero)
  lessEqual: VINCULUM_OPERATION(a <= b ? one : zero)
  select: VINCULUM_OPERATION(a != zero ? b : c)
  multiplyAdd: VINCULUM_OPERATION(multiplyAddOf(a, b, c))
  multiplySubtract: VINCULUM_OPERATION(multiplyAddOf(a, b, -c))
  subtractProduct: VINCULUM_OPERATION(multiplyAddOf(-a, b, c))
  stop: return;
  // clang-format on
#undef VINCULUM_OPERATION
}

}  // namespace
}  // namespace vinculum
