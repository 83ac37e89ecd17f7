#include "core/ivp/point/workspace.h"

#include <algorithm>
#include <cmath>

namespace vinculum {

Workspace::Workspace(const CompiledDae& compiled, std::span<const double> parameterValues, ActiveSet active)
    : dae(compiled),
      parameters(parameterValues.begin(), parameterValues.end()),
      point(dae, parameters, std::move(active)),
      scales(dae),
      rounding(dae),
      projector(point, scales, rounding),
      redundancy(point, scales) {}

void Workspace::begin(State& state) {
  state.yLow.assign(dae.size(), 0);
  state.x.resize(dae.measuredCount());
  state.p.resize(dae.size());
  point.load(state);
  point.evaluate();
  point.store(state);
  scales.measureWeights(point);
  redundancy.select();
  remeasure(state);
  scales.include(state);
}

void Workspace::remeasure(const State& state) {
  point.load(state);
  scales.measureWeights(point);
  if (dae.constraintCount() > 0) point.accelerate(1e-8);
  rounding.measure(point);
}

double Workspace::highestFrequency(const State& state, double h) {
  const int n = dae.size();
  const auto weight = [&](int i) { return scales.rootWeight(dae.measuredCount() - n + i); };
  double size = 1e-30 + 1e-6 * h * scales.largestWeightedSpeed();
  for (int i = 0; i < n; ++i) size = std::max(size, 1e-10 * std::abs(state.y[i]) * weight(i));
  point.load(state);
  for (int i = 0; i < n; ++i) point.y()[i][1] += size * Rounding::sign(i, 0) / weight(i);
  double response = 0;
  for (int iteration = 0; iteration < 3; ++iteration) {
    point.accelerate(1e-8);
    const auto change = [&](int i) {
      return (point.unknowns()[i][1] - point.unknowns()[i][0]) * scales.rootWeight(i);
    };
    response = 0;
    for (int i = 0; i < n; ++i) response = std::max(response, std::abs(change(i)));
    if (!(response > 0)) return 0;
    for (int i = 0; i < n; ++i) point.y()[i][1] = state.y[i] + change(i) * size / (response * weight(i));
  }
  return std::sqrt(response / size);
}

}  // namespace vinculum
