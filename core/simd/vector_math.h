#pragma once

// The C library's functions on machine vectors: glibc's libmvec with AVX, else lane by lane.

#include "core/simd/pack.h"

#if defined(__AVX2__)
#include <immintrin.h>
#endif

namespace vinculum::vector_math {

#if defined(__AVX512F__)
#define VINCULUM_UNARY(name)                            \
  __m256d name##Of(__m256d) __asm__("_ZGVdN4v_" #name); \
  __m512d name##Of(__m512d) __asm__("_ZGVeN8v_" #name);
#define VINCULUM_BINARY(name)                                     \
  __m256d name##Of(__m256d, __m256d) __asm__("_ZGVdN4vv_" #name); \
  __m512d name##Of(__m512d, __m512d) __asm__("_ZGVeN8vv_" #name);
static inline __m512d sqrtOf(__m512d a) {
  return _mm512_mask_sqrt_pd(a, 0xFF, a);
}
static inline __m512d multiplyAddOf(__m512d a, __m512d b, __m512d c) {
  return _mm512_fmadd_pd(a, b, c);
}
#elif defined(__AVX2__)
#define VINCULUM_UNARY(name) __m256d name##Of(__m256d) __asm__("_ZGVdN4v_" #name);
#define VINCULUM_BINARY(name) __m256d name##Of(__m256d, __m256d) __asm__("_ZGVdN4vv_" #name);
#else
#define VINCULUM_UNARY(name)                                        \
  static inline Vector2 name##Of(Vector2 a) {                       \
    return Vector2{__builtin_##name(a[0]), __builtin_##name(a[1])}; \
  }
#define VINCULUM_BINARY(name)                                                   \
  static inline Vector2 name##Of(Vector2 a, Vector2 b) {                        \
    return Vector2{__builtin_##name(a[0], b[0]), __builtin_##name(a[1], b[1])}; \
  }
VINCULUM_UNARY(sqrt)
static inline Vector2 multiplyAddOf(Vector2 a, Vector2 b, Vector2 c) {
  return a * b + c;
}
#endif

#if defined(__AVX2__)
static inline __m256d sqrtOf(__m256d a) {
  return _mm256_sqrt_pd(a);
}
// Fused at every level of optimisation, as in machine code.
static inline __m256d multiplyAddOf(__m256d a, __m256d b, __m256d c) {
  return _mm256_fmadd_pd(a, b, c);
}
#endif

VINCULUM_UNARY(sin)
VINCULUM_UNARY(cos)
VINCULUM_UNARY(exp)
VINCULUM_UNARY(log)
VINCULUM_BINARY(pow)

// The others came to libmvec with glibc 2.35.
#if defined(__AVX2__) && __GLIBC__ == 2 && __GLIBC_MINOR__ < 35
#undef VINCULUM_UNARY
#undef VINCULUM_BINARY
#define VINCULUM_UNARY(name)                                                                 \
  template <typename Vector>                                                                 \
  static inline Vector name##Of(Vector a) {                                                  \
    for (unsigned i = 0; i < sizeof(a) / sizeof(double); ++i) a[i] = __builtin_##name(a[i]); \
    return a;                                                                                \
  }
#define VINCULUM_BINARY(name)                                                                      \
  template <typename Vector>                                                                       \
  static inline Vector name##Of(Vector a, Vector b) {                                              \
    for (unsigned i = 0; i < sizeof(a) / sizeof(double); ++i) a[i] = __builtin_##name(a[i], b[i]); \
    return a;                                                                                      \
  }
#endif

VINCULUM_UNARY(tan)
VINCULUM_UNARY(asin)
VINCULUM_UNARY(acos)
VINCULUM_UNARY(atan)
VINCULUM_UNARY(sinh)
VINCULUM_UNARY(cosh)
VINCULUM_UNARY(tanh)
VINCULUM_UNARY(erf)
VINCULUM_BINARY(atan2)

#undef VINCULUM_UNARY
#undef VINCULUM_BINARY

}  // namespace vinculum::vector_math
