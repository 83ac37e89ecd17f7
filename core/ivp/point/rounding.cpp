#include "core/ivp/point/rounding.h"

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
  for (int c = 0; c < holonomicCount_; ++c) positionInverses_[c] = 1 / (1e-150 + position(c));
}

}  // namespace vinculum
