#include "mechanics/analysis/equilibrium.h"
#include "core/linear/decompositions.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace vinculum {
namespace {

constexpr double balanced = 1e-15;        // of the forces' terms: nothing is left to gain
constexpr double nearlyBalanced = 1e-12;  // enough, once Newton's method stops gaining
constexpr double flat = 1e-12;            // of the stiffness: a neutral direction
// A step is taken only if the force changes as predicted, to within this fraction of the force. So the search
// follows the force to the nearest rest, and does not leap over it.
constexpr double trust = 0.3;

struct Point {
  Motion motion;
  Linearisation equations;
};

/// Moves onto the holonomic constraints by Gauss-Newton steps.
std::optional<Point> settle(Lineariser& linearise, Motion motion) {
  for (int iteration = 0; iteration < 12; ++iteration) {
    Linearisation equations = linearise(motion);
    if (std::isnan(norm(equations.force.value))) break;
    const Equations& gap = equations.position;
    if (norm(gap.value) <= (iteration < 6 ? 4e-16 : 1e-13) * (gap.size + norm(motion.q))) {
      return Point{std::move(motion), std::move(equations)};
    }
    motion.q = motion.q - leastSquares(gap.dq, gap.value, redundancyThreshold);
  }
  return {};
}

/// Newton's step of least length, plus a slide along whatever force no stiffness can balance.
Matrix newtonStep(const Linearisation& at, double radius) {
  const Matrix across = at.freeVelocities.transposed();
  const Matrix residual = across * at.force.value;
  const Matrix stiffness = across * at.force.dq * at.freePositions;
  const double scale = norm(stiffness), floor = flat * norm(at.force.dq);
  Matrix step(stiffness.columns(), 1);
  if (scale > floor) step = leastSquares(stiffness, -1 * residual, floor / scale);
  const Matrix left = residual + stiffness * step;
  if (norm(left) > 0.5 * norm(residual)) return -radius / norm(left) * (at.freeVelocities * left);
  return std::min(1.0, radius / norm(step)) * (at.freePositions * step);
}

/// An implicit step of an overdamped motion, which becomes Newton's near a stable rest.
Matrix downhillStep(const Linearisation& at, double radius) {
  const Matrix across = at.freeVelocities.transposed();
  const Matrix residual = across * at.force.value;
  const Matrix stiffness = across * at.force.dq * at.freeVelocities;
  const double softest = symmetricEigensystem(0.5 * (stiffness + stiffness.transposed())).values.front();
  const double shift = norm(residual) / radius + std::max(0.0, -softest);
  return at.freeVelocities *
         leastSquares(stiffness + shift * Matrix::identity(stiffness.rows()), -1 * residual);
}

std::optional<Motion> search(Lineariser& linearise, Point point,
                             Matrix (*stepFrom)(const Linearisation&, double)) {
  // Large systems get fewer of their costlier steps.
  const int mostSteps = std::max(100, 20000 / (point.motion.q.rows() + 5));
  const double length = norm(point.motion.q);
  double radius = 1e-2 * (length > 0 ? length : 1e-3 * std::ranges::min(linearise.weights()));
  const double firstSize = point.equations.force.size;
  for (int i = 0; i < mostSteps; ++i) {
    const Linearisation& at = point.equations;
    const Matrix across = at.freeVelocities.transposed();
    const double residual = norm(across * at.force.value), size = std::max(firstSize, at.force.size);
    if (residual <= balanced * size) return point.motion;

    const Matrix step = stepFrom(at, radius);
    Motion moved = point.motion;
    moved.q = moved.q + step;
    std::optional<Point> next = settle(linearise, moved);
    const Matrix predicted = at.force.value + at.force.dq * step;
    if (next && norm(across * (next->equations.force.value - predicted)) <= trust * residual &&
        norm(next->motion.q - moved.q) <= trust * norm(step) + 1e-14 * length) {
      point = std::move(*next);
      radius = 2 * norm(step);
    } else if (residual <= nearlyBalanced * firstSize) {
      return point.motion;
    } else {
      radius = norm(step) / 3;
    }
    // Far enough away, the rounding of the positions would hide any force.
    if (!(radius > 0) || point.equations.force.size > 1e6 * firstSize) break;
  }
  return {};
}

}  // namespace

const std::string& largestCoordinate(const Model& model, const Matrix& column) {
  const auto values = column.values();
  const auto largest = std::ranges::max_element(values, {}, [](double x) { return std::abs(x); });
  return model.coordinates[largest - values.begin()].name;
}

Motion findEquilibrium(Lineariser& linearise, const Model& model, Motion from) {
  from.v = from.a = Matrix(from.q.rows(), 1);
  const std::optional<Point> start = settle(linearise, from);
  if (!start) {
    throw Error(
        Failure::Numerics,
        "the equations of motion are not defined at rest in the starting pose, so no rest can be sought");
  }
  for (const auto stepFrom : {newtonStep, downhillStep}) {
    const std::optional<Motion> rest = search(linearise, *start, stepFrom);
    if (!rest) continue;
    const Linearisation at = linearise(*rest);
    if (std::max(at.velocity.defect(), at.acceleration.defect()) <= nearlyBalanced) return *rest;
    throw Error(
        Failure::Input,
        "the mechanism has no rest, because its constraints keep it moving. Stop what drives it with --set, "
        "or start it in a steady motion and leave out --equilibrium");
  }
  throw Error(
      Failure::Numerics,
      fmt::format("no rest was found: nothing near the start balances the force on {}. If there is a rest, "
                  "start closer to it with --set",
                  largestCoordinate(model, start->equations.force.value)));
}

}  // namespace vinculum
