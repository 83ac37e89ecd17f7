#pragma once

// Included once for each instruction set. Everything here has internal linkage and uses no inline function
// of the standard library, so that the linker cannot hand AVX code to a processor without it.

#include "core/simd/lanes.h"

namespace vinculum {
namespace {

template <int Width>
struct MachineVector {
  // GCC drops the attribute from a `using`.
  typedef double Type __attribute__((vector_size(8 * Width)));
};
using Vector2 = MachineVector<2>::Type;

/// The first lanes of a Lanes, as `Parts` machine vectors.
template <int Width, int Parts>
struct Pack {
  using Vector = typename MachineVector<Width>::Type;
  static constexpr int parts = Parts;
  static constexpr int width = Width;
  static constexpr int lanes = Parts * Width;

  Vector part[Parts];

  template <typename Function>
  [[gnu::always_inline]] static Pack generate(Function function) {
    Pack pack;
#pragma GCC unroll 4
    for (int i = 0; i < Parts; ++i) pack.part[i] = function(i);
    return pack;
  }
  [[gnu::always_inline]] static Pack load(const Lanes& from) {
    return generate([&](int i) { return reinterpret_cast<const Vector*>(&from)[i]; });
  }
  [[gnu::always_inline]] static Pack fill(double x) {
    return generate([&](int) { return x - Vector{}; });
  }
  [[gnu::always_inline]] void store(Lanes& to) const {
#pragma GCC unroll 4
    for (int i = 0; i < Parts; ++i) reinterpret_cast<Vector*>(&to)[i] = part[i];
  }

  [[gnu::always_inline]] friend Pack operator-(const Pack& a) {
    return generate([&](int i) { return -a.part[i]; });
  }
  [[gnu::always_inline]] friend Pack operator+(const Pack& a, const Pack& b) {
    return generate([&](int i) { return a.part[i] + b.part[i]; });
  }
  [[gnu::always_inline]] friend Pack operator-(const Pack& a, const Pack& b) {
    return generate([&](int i) { return a.part[i] - b.part[i]; });
  }
  [[gnu::always_inline]] friend Pack operator*(const Pack& a, const Pack& b) {
    return generate([&](int i) { return a.part[i] * b.part[i]; });
  }
  [[gnu::always_inline]] friend Pack operator/(const Pack& a, const Pack& b) {
    return generate([&](int i) { return a.part[i] / b.part[i]; });
  }
  [[gnu::always_inline]] friend Pack magnitude(const Pack& a) {
    using Bits = decltype(Vector{} < Vector{});
    return generate([&](int i) { return (Vector)((Bits)a.part[i] & __LONG_LONG_MAX__); });
  }
  /// `b` when either is NaN.
  [[gnu::always_inline]] friend Pack larger(const Pack& a, const Pack& b) {
    return generate([&](int i) { return a.part[i] > b.part[i] ? a.part[i] : b.part[i]; });
  }
};

}  // namespace
}  // namespace vinculum
