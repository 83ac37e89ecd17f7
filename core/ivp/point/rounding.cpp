#include "core/ivp/point/rounding.h"

#include <algorithm>
#include <cmath>

namespace vinculum {

Rounding::Rounding(const CompiledDae& dae)
    : n_(dae.size()),
      holonomicCount_(dae.holonomicCount()),
      firstLevel_(static_cast<int>(dae.tape()->outputCount(CompiledDae::Point) - dae.dae().levels.size())),
      point_(dae.tape()->outputCount(CompiledDae::Point), 0),
      forces_(n_, 0),
      positionInverses_(holonomicCount_, 0) {}

void Rounding::measure(PointSolver& point) {
  point.evaluator().estimateRounding(CompiledDae::Point, point_);
  point.evaluator().estimateRounding(CompiledDae::Acceleration, forces_);
  if (point.dae().hasIntegrand())
    point.evaluator().estimateRounding(CompiledDae::Integrands, {&integrandF_, 1});
  for (int c = 0; c < holonomicCount_; ++c) positionInverses_[c] = 1 / (leastRounding + position(c));
}

void Rounding::keepForcesOver(const Rounding& other) {
  const std::vector<double> forces = forces_;
  const double integrand = integrandF_;
  *this = other;
  if (std::isfinite(integrand)) integrandF_ = std::max(integrandF_, integrand);
  for (int i = 0; i < n_; ++i)
    forces_[i] = std::isfinite(forces[i]) ? std::max(forces_[i], forces[i]) : forces_[i];
}

}  // namespace vinculum
