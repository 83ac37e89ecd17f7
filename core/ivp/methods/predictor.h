#pragma once

#include <vector>

#include "core/ivp/methods/small_matrix.h"
#include "core/simd/kernels.h"

namespace vinculum {

/// Guesses the stages of a step by extrapolating the polynomial of the step before.
class Predictor {
public:
  struct Basis {
    Basis() = default;
    explicit Basis(const ExtendedVector& at)
        : count(static_cast<int>(at.size())),
          nodes(toLanes(at)),
          toLegendre(toLanes(legendreCoefficients(at))) {}

    int count = 0;
    Lanes nodes{};
    LaneMatrix toLegendre{};
  };

  /// Where a new step lies in the recorded one, whose own span is [0, 1].
  struct Span {
    double begin, length;
  };

  Predictor(const Basis& basis, int rows);

  void record(const Lanes* values);
  /// How many Legendre terms to keep: far outside its step the highest ones do more harm than good.
  int usefulTerms(Span span, const double* weights) const;
  /// If `start` is not null, the guess is shifted to begin there.
  void predict(Span span, int terms, const double* start, Lanes* values) const;

private:
  const Basis& basis_;
  const Kernels& kernels_;
  std::vector<Lanes> coefficients_;
};

}  // namespace vinculum
