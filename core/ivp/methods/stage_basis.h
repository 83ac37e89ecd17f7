#pragma once

#include <array>

#include "core/ivp/dae/state.h"
#include "core/ivp/methods/predictor.h"

namespace vinculum {

/// A step that has been taken, with the values at its stages.
struct StepView {
  const State& from;
  const State& to;
  const Lanes* x;
  const Lanes& integral;
};

/// The polynomials through a step's stages: they give rows between steps, and the error estimate.
class StageBasis : public Predictor::Basis {
public:
  explicit StageBasis(const QuadratureRule& rule);

  /// Computed on first use.
  static const StageBasis& gauss(int stages);
  static const StageBasis& radau(int stages);

  /// What the solution at some fractions of a step takes from the stages, and from the step's start and end.
  struct Weights {
    LaneMatrix values, bulges;
    std::array<Lanes, 2> endValues, endBulges;
    Lanes theta;
  };
  Weights weightsAt(const Lanes& theta) const;
  /// At eight even points from the start to the end.
  const Weights& evenWeights() const { return evenWeights_; }

  /// The solution at a fraction `theta` of the step, in each lane. x is the polynomial through the stages
  /// and both ends, and y the integral of its v, mended to meet the step's end.
  void interpolate(const StepView& step, const Lanes& theta, Lanes* y, Lanes* z, Lanes& integral) const;
  static void interpolate(const StepView& step, const Weights& at, Lanes* y, Lanes* z);

  LaneMatrix toEnds;     // the polynomial through the stages alone: at 0 in even lanes, at 1 in odd ones
  LaneMatrix toEnd;      // at 1 in every lane
  LaneMatrix integrate;  // from 0 to each stage
  Lanes weights;         // from 0 to 1; 0 in spare lanes

private:
  static constexpr int most = laneCount + 2;

  int inner_;  // the stages before the end
  // By Legendre polynomial and node, with the nodes in the order: inner stages, 0, 1.
  std::array<std::array<double, most>, most> coefficients_{};
  Weights evenWeights_{};
};

}  // namespace vinculum
