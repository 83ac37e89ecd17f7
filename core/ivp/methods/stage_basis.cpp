#include "core/ivp/methods/stage_basis.h"

#include <algorithm>

#include "core/ivp/methods/per_stage_count.h"

namespace vinculum {
namespace {

void addMultiple(Lanes& sum, double factor, const Lanes& x) {
#pragma GCC unroll 8
  for (int lane = 0; lane < laneCount; ++lane) sum[lane] += factor * x[lane];
}

}  // namespace

StageBasis::StageBasis(const QuadratureRule& rule)
    : Basis(rule.nodes),
      toEnds(toLanes(basisAt(rule.nodes, {0, 1, 0, 1, 0, 1, 0, 1}, 0))),
      toEnd(toLanes(basisAt(rule.nodes, {1}, 0))),
      integrate(toLanes(basisAt(rule.nodes, rule.nodes, 1))),
      weights{},
      inner_(rule.nodes.back() == 1 ? count - 1 : count) {
  for (int j = 0; j < count; ++j) weights[j] = static_cast<double>(rule.weights[j]);
  ExtendedVector all(rule.nodes.begin(), rule.nodes.begin() + inner_);
  all.insert(all.end(), {0, 1});
  const SmallMatrix matrix = legendreCoefficients(all);
  for (std::size_t k = 0; k < all.size(); ++k) {
    for (std::size_t j = 0; j < all.size(); ++j) coefficients_[k][j] = static_cast<double>(matrix[k][j]);
  }
  Lanes even;
  for (int lane = 0; lane < laneCount; ++lane) even[lane] = static_cast<double>(lane) / (laneCount - 1);
  evenWeights_ = weightsAt(even);
}

const StageBasis& StageBasis::gauss(int stages) {
  static PerStageCount<StageBasis> bases;
  return bases.get(stages, [&] { return StageBasis(gaussRule(stages)); });
}
const StageBasis& StageBasis::radau(int stages) {
  static PerStageCount<StageBasis> bases;
  return bases.get(stages, [&] { return StageBasis(radauRule(stages)); });
}

StageBasis::Weights StageBasis::weightsAt(const Lanes& theta) const {
  const int terms = inner_ + 2;
  std::array<Lanes, most + 1> legendres;
  legendres[0] = broadcast(1);
  for (int lane = 0; lane < laneCount; ++lane) legendres[1][lane] = 2 * theta[lane] - 1;
  for (int k = 2; k <= terms; ++k) {
    const double grow = (2.0 * k - 1) / k;
    for (int lane = 0; lane < laneCount; ++lane) {
      legendres[k][lane] =
          grow * legendres[1][lane] * legendres[k - 1][lane] - (grow - 1) * legendres[k - 2][lane];
    }
  }
  // The integrals of the Legendre polynomials past the first vanish at both ends: they bulge the chord.
  std::array<Lanes, most> integrals;
  integrals[0] = {};
  for (int k = 1; k < terms; ++k) {
    const double scale = 1.0 / (4 * k + 2);
    for (int lane = 0; lane < laneCount; ++lane)
      integrals[k][lane] = scale * legendres[k + 1][lane] - scale * legendres[k - 1][lane];
  }
  const auto ofNode = [&](int j, const Lanes* series) {
    Lanes sum{};
    for (int k = 0; k < terms; ++k) addMultiple(sum, coefficients_[k][j], series[k]);
    return sum;
  };
  Weights at{};
  for (int j = 0; j < terms; ++j) {
    (j < inner_ ? at.values.column[j] : at.endValues[j - inner_]) = ofNode(j, legendres.data());
    (j < inner_ ? at.bulges.column[j] : at.endBulges[j - inner_]) = ofNode(j, integrals.data());
  }
  at.theta = theta;
  return at;
}

void StageBasis::interpolate(const StepView& step, const Weights& at, Lanes* y, Lanes* z) {
  const int n = static_cast<int>(step.from.y.size());
  const double h = step.to.t - step.from.t;
  const Kernels& kernels = chosenKernels().wide;
  kernels.combine({.first = &at.values, .x = step.x}, z, n);
  kernels.combine({.first = &at.bulges, .x = step.x + (step.from.x.size() - n), .scale = h}, y, n);
  for (int i = 0; i < n; ++i) {
    Lanes position = y[i], value = z[i];
    addMultiple(value, step.from.x[i], at.endValues[0]);
    addMultiple(value, step.to.x[i], at.endValues[1]);
    addMultiple(position, h * step.from.v()[i], at.endBulges[0]);
    addMultiple(position, h * step.to.v()[i], at.endBulges[1]);
    addMultiple(position, step.to.y[i] - step.from.y[i], at.theta);
    for (double& lane : position.lane) lane += step.from.y[i];
    y[i] = position;
    z[i] = value;
  }
}

void StageBasis::interpolate(const StepView& step, const Lanes& theta, Lanes* y, Lanes* z,
                             Lanes& integral) const {
  const Weights at = weightsAt(theta);
  interpolate(step, at, y, z);
  chosenKernels().wide.combine({.first = &at.values, .x = &step.integral}, &integral, 1);
  addMultiple(integral, step.from.integral, at.endValues[0]);
  addMultiple(integral, step.to.integral, at.endValues[1]);
}

}  // namespace vinculum
