#include "mechanics/analysis/balance.h"

#include <algorithm>
#include <cmath>

#include "core/linear/decompositions.h"

namespace vinculum {
namespace {

constexpr double flat = 1e-12;   // of an equation's stiffness: a neutral direction
constexpr double futile = 1e-4;  // of the residual: the gain of a whole step of Newton's

Matrix slidingStep(const Balance& at, double radius, double sense) {
  const Matrix& free = at.equations.freeVelocities;
  const Matrix across = sense * at.across.block(0, 0, at.forceCount(), at.across.columns());
  const Matrix stiffness = across * at.slope * free;
  // The rounding of a stiff force would set the pace for all, and stall the soft ones.
  Matrix residual = across * at.value;
  for (int i = 0; i < residual.rows(); ++i) {
    if (std::abs(residual(i, 0)) <= balanced * at.terms[i]) residual(i, 0) = 0;
  }
  const double softest = symmetricEigensystem(0.5 * (stiffness + stiffness.transposed())).values.front();
  const Matrix shifted =
      stiffness + (norm(residual) / radius + std::max(0.0, -softest)) * Matrix::identity(stiffness.rows());
  const std::vector<double> scales = stiffnessOrOne(rowNorms(shifted));
  return free * leastSquaresByBlock(withRowsDivided(shifted, scales), withRowsDivided(-1 * residual, scales),
                                    balanced);
}

}  // namespace

double Balance::imbalance(double travel) const {
  const Matrix residual = across * value;
  double largest = 0;
  for (int i = 0; i < residual.rows(); ++i) {
    if (residual(i, 0) != 0)
      largest = std::max(largest, std::abs(residual(i, 0)) / (terms[i] + stiffness[i] * travel / 10));
  }
  return largest;
}

Balance balanceOf(Motion motion, Linearisation equations, const TurningFrame* axes, bool standsStill) {
  const Equations &force = equations.force, &velocity = equations.velocity;
  Matrix forceSlope = force.dq, velocitySlope = velocity.dq;
  if (axes != nullptr) {
    forceSlope = forceSlope + (force.dv + force.da * axes->turning) * axes->turning;
    velocitySlope = velocitySlope + velocity.dv * axes->turning;
  }
  const int first = equations.position.value.rows(), count = standsStill ? velocity.value.rows() - first : 0;
  const auto withConstraints = [&](const Matrix& top, const Matrix& rows) {
    return stacked(top, rows.block(first, 0, count, rows.columns()));
  };
  Balance at{.value = withConstraints(force.value, velocity.value),
             .slope = withConstraints(forceSlope, velocitySlope),
             .across = blockDiagonal(equations.freeVelocities.transposed(), Matrix::identity(count))};
  const Matrix shares = magnitudes(at.across);
  at.terms = shares * withConstraints(force.sizes, velocity.sizes).values();
  at.stiffness = shares * rowNorms(at.slope);
  at.motion = std::move(motion);
  at.equations = std::move(equations);
  return at;
}

std::vector<double> stiffnessOrOne(std::vector<double> stiffness) {
  const double largest = largestMagnitude(stiffness);
  std::ranges::replace(stiffness, 0.0, largest > 0 ? largest : 1);
  return stiffness;
}

Matrix moveFor(const Balance& at, const Matrix& change) {
  const Matrix& free = at.equations.freePositions;
  const std::vector<double> scales = stiffnessOrOne(at.stiffness);
  return free * leastSquaresByBlock(withRowsDivided(at.across * at.slope * free, scales),
                                    withRowsDivided(change, scales), flat);
}

Matrix newtonStep(const Balance& at, double radius) {
  const Matrix residual = at.across * at.value;
  const Matrix step = moveFor(at, -1 * residual);
  const Matrix left = (residual + at.across * (at.slope * step)).block(0, 0, at.forceCount(), 1);
  const std::vector<double> scales = stiffnessOrOne(at.stiffness);
  if (norm(withRowsDivided(left, scales)) > 0.5 * norm(withRowsDivided(residual, scales)))
    return -radius / norm(left) * (at.equations.freeVelocities * left);
  // What no move changes, such as a prescribed speed, is not worth wandering for.
  if (norm(withRowsDivided(at.across * (at.slope * step), scales)) <
      futile * norm(withRowsDivided(residual, scales)))
    return 0 * step;
  return norm(step) > radius ? radius / norm(step) * step : step;
}

Matrix downhillStep(const Balance& at, double radius) {
  return slidingStep(at, radius, 1);
}

Matrix uphillStep(const Balance& at, double radius) {
  return slidingStep(at, radius, -1);
}

}  // namespace vinculum
