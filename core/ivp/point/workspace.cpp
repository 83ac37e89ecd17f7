#include "core/ivp/point/workspace.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// Rounding is measured with tame multipliers: a constraint within 1e-4 radians of the others is left out.
constexpr double tamePivot = 1e-8;
// A nudge is this part of a step's travel, and far enough above the rounding of the positions to be felt.
constexpr double nudgeOfTravel = 1e-6;
constexpr double nudgeOfPosition = 1e-10;
constexpr double leastNudge = 1e-30;
// The frequency is wanted only to within a factor of two.
constexpr int powerIterations = 3;

}  // namespace

Workspace::Workspace(const CompiledDae& compiled, std::span<const double> parameterValues, ActiveSet active)
    : dae(compiled),
      parameters(parameterValues.begin(), parameterValues.end()),
      point(dae, parameters, std::move(active)),
      scales(dae),
      rounding(dae),
      projector(point, scales, rounding),
      redundancy(point, scales) {}

void Workspace::begin(State& state, const Rounding* known) {
  state.yLow.assign(dae.size(), 0);
  state.x.resize(dae.measuredCount());
  state.p.resize(dae.size());
  point.load(state);
  point.evaluate();
  point.store(state);
  scales.measureWeights(point);
  redundancy.select();
  if (known != nullptr) {
    rounding = *known;
  } else {
    remeasure(state);
  }
  scales.include(state);
}

void Workspace::remeasure(const State& state) {
  point.load(state);
  scales.measureWeights(point);
  if (dae.constraintCount() > 0) point.accelerate(tamePivot);
  rounding.measure(point);
}

double Workspace::highestFrequency(const State& state, double h) {
  const int n = dae.size();
  const int firstV = dae.measuredCount() - n;
  const auto weight = [&](int i) { return scales.rootWeight(firstV + i); };
  struct Part {
    double weighted = leastNudge, plain = leastNudge;  // the largest nudges, with and without the weights
    double excess = 0, nudge = 0, response = 0;
  };
  std::vector<Part> parts(dae.parts().count);
  const auto partOf = [&](int i) -> Part& { return parts[dae.parts().of[i]]; };
  for (int i = 0; i < n; ++i) {
    const double nudge =
        std::max(nudgeOfTravel * h / scales.inverses()[firstV + i], nudgeOfPosition * std::abs(state.y[i]));
    partOf(i).weighted = std::max(partOf(i).weighted, nudge * weight(i));
    partOf(i).plain = std::max(partOf(i).plain, nudge);
  }
  // A light body must not be thrown far by the energy that nudges a heavy one.
  const auto allowed = [&](int i) { return std::min(partOf(i).weighted, partOf(i).plain * weight(i)); };
  std::vector<double> direction(n);  // weighted
  for (int i = 0; i < n; ++i) direction[i] = Rounding::sign(i, 0) * allowed(i);
  point.load(state);
  for (int iteration = 0; iteration < powerIterations; ++iteration) {
    for (Part& part : parts) part.excess = part.nudge = part.response = 0;
    for (int i = 0; i < n; ++i)
      partOf(i).excess = std::max(partOf(i).excess, std::abs(direction[i]) / allowed(i));
    for (int i = 0; i < n; ++i) {
      const double nudge = partOf(i).excess > 0 ? direction[i] / partOf(i).excess : 0;
      partOf(i).nudge = std::max(partOf(i).nudge, std::abs(nudge));
      point.y()[i][1] = state.y[i] + nudge / weight(i);
    }
    point.accelerate(tamePivot);
    for (int i = 0; i < n; ++i) {
      direction[i] = (point.unknowns()[i][1] - point.unknowns()[i][0]) * scales.rootWeight(i);
      partOf(i).response = std::max(partOf(i).response, std::abs(direction[i]));
    }
  }
  double stiffness = 0;
  for (const Part& part : parts) {
    if (part.nudge > 0) stiffness = std::max(stiffness, part.response / part.nudge);
  }
  return std::sqrt(stiffness);
}

}  // namespace vinculum
