#include "core/ivp/methods/explicit_stepper.h"

#include <algorithm>

namespace vinculum {

ExplicitStepper::ExplicitStepper(Workspace& workspace, Method method)
    : Stepper(workspace, StageBasis::gauss(method == Method::Euler ? 1 : 2)),
      count_(method == Method::Euler ? 1 : 4),
      stages_(dae_.measuredCount(), Lanes{}) {
  slopes_.fill(std::vector<double>(2 * dae_.size() + 1));
}

void ExplicitStepper::findSlope(std::vector<double>& slope) {
  PointSolver& point = work_.point;
  const int n = dae_.size();
  ++work_.factorisations;
  point.accelerate();
  const Lanes* v = point.v();
  for (int i = 0; i < n; ++i) {
    slope[i] = v[i][0];
    slope[n + i] = point.unknowns()[i][0];
  }
  slope.back() = dae_.hasIntegrand() ? point.integrand()[0] : 0;
}

// Hairer, Nørsett and Wanner, "Solving Ordinary Differential Equations I", II.6.
double ExplicitStepper::change(int i, double theta) const {
  if (count_ == 1) return theta * slopes_[0][i];
  const double cubic = 2 * theta * theta * theta / 3;
  const double square = theta * theta;
  return (theta - 1.5 * square + cubic) * slopes_[0][i] + (square - cubic) * (slopes_[1][i] + slopes_[2][i]) +
         (cubic - square / 2) * slopes_[3][i];
}

Outcome ExplicitStepper::advance(const State& from, double h, const Predictor::Span* /*previous*/,
                                 State& to) {
  PointSolver& point = work_.point;
  const int n = dae_.size();
  point.load(from);
  findSlope(slopes_[0]);
  for (int stage = 1; stage < count_; ++stage) {
    const double reach = stage == 3 ? h : h / 2;
    point.t() = broadcast(from.t + reach);
    for (int i = 0; i < n; ++i) {
      point.y()[i] = broadcast(from.y[i] + reach * slopes_[stage - 1][i]);
      point.z()[i] = broadcast(from.x[i] + reach * slopes_[stage - 1][n + i]);
    }
    findSlope(slopes_[stage]);
  }

  for (int lane = 0; lane < laneCount / 2; ++lane) {
    const double theta = basis_.nodes[lane];
    point.t()[lane] = from.t + h * theta;
    stageIntegrals_[lane] = from.integral + h * change(2 * n, theta);
    for (int i = 0; i < n; ++i) {
      point.y()[i][lane] = from.y[i] + h * change(i, theta);
      point.z()[i][lane] = stages_[i][lane] = from.x[i] + h * change(n + i, theta);
    }
  }
  if (!dae_.velocityIsZ()) std::copy_n(point.v(), n, stages_.begin() + n);

  point.t() = broadcast(to.t);
  for (int i = 0; i < n; ++i) {
    moveBy(from, i, h * change(i, 1), to);
    point.z()[i] = broadcast(from.x[i] + h * change(n + i, 1));
  }
  to.integral = from.integral + h * change(2 * n, 1);
  point.evaluate();
  return Outcome::Converged;
}

void ExplicitStepper::findNoise(double h, std::span<double> noise) {
  for (int i = 0; i < dae_.size(); ++i) {
    const double mass = work_.point.pivotSize(i);
    noise[i] = (work_.rounding.momentum(i) + h * work_.rounding.force(i)) / mass;
  }
}

}  // namespace vinculum
