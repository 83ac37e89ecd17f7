#include "core/ivp/methods/predictor.h"

#include <array>

namespace vinculum {
namespace {

// A shorter series shows no trend to cut it by.
constexpr int leastTermsToCut = 4;

/// P_k(u) from P_k-1 and P_k-2 is grow * u * P_k-1 - shrink * P_k-2.
constexpr double grow(int k) {
  return (2.0 * k - 1) / k;
}
constexpr double shrink(int k) {
  return (k - 1.0) / k;
}

std::array<double, laneCount> legendreValues(double x) {
  const double u = 2 * x - 1;
  std::array<double, laneCount> values{1, u};
#pragma GCC unroll 8
  for (int k = 2; k < laneCount; ++k) values[k] = grow(k) * u * values[k - 1] - shrink(k) * values[k - 2];
  return values;
}

}  // namespace

Predictor::Predictor(const Basis& basis, int rows)
    : basis_(basis), kernels_(chosenKernels().forLanes(basis.count)), coefficients_(rows, Lanes{}) {}

void Predictor::record(const Lanes* values) {
  kernels_.combine({.first = &basis_.toLegendre, .x = values}, coefficients_.data(),
                   static_cast<int>(coefficients_.size()));
}

int Predictor::usefulTerms(Span span, const double* weights) const {
  if (basis_.count < leastTermsToCut) return basis_.count;
  const Lanes sizes = kernels_.largest(coefficients_.data(), weights, static_cast<int>(coefficients_.size()));
  const auto reach = legendreValues(span.begin + span.length);
  // Stop where the series is smallest, judged by pairs because symmetry can silence every other term.
  int terms = basis_.count;
  double least = 0;
  for (int k = basis_.count - 1; k >= 2; --k) {
    const double size = sizes[k] * __builtin_fabs(reach[k]) + sizes[k - 1] * __builtin_fabs(reach[k - 1]);
    if (k == basis_.count - 1 || size < least) {
      least = size;
      terms = k == basis_.count - 1 ? basis_.count : k;
    }
  }
  return terms;
}

void Predictor::predict(Span span, int terms, const double* start, Lanes* values) const {
  if (coefficients_.empty()) return;
  LaneMatrix matrix;
  Lanes u;
  for (int lane = 0; lane < laneCount; ++lane)
    u[lane] = 2 * (span.begin + span.length * basis_.nodes[lane]) - 1;
  matrix.column[0] = broadcast(1);
  matrix.column[1] = u;
#pragma GCC unroll 8
  for (int k = 2; k < laneCount; ++k) {
    for (int lane = 0; lane < laneCount; ++lane) {
      matrix.column[k][lane] =
          grow(k) * u[lane] * matrix.column[k - 1][lane] - shrink(k) * matrix.column[k - 2][lane];
    }
  }
  if (start != nullptr) {
    const auto atStart = legendreValues(span.begin);
    for (int k = 0; k < terms; ++k) {
      for (double& value : matrix.column[k].lane) value -= atStart[k];
    }
  }
  for (int k = terms; k < laneCount; ++k) matrix.column[k] = Lanes{};
  kernels_.combine({.first = &matrix, .x = coefficients_.data(), .base = start}, values,
                   static_cast<int>(coefficients_.size()));
}

}  // namespace vinculum
