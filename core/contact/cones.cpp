#include "core/contact/cones.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/contact/problem.h"
#include "core/linear/decompositions.h"
#include "core/linear/dense_lu.h"

namespace vinculum::contact {
namespace {

// Rows of the effects that are less independent than this say nothing new.
constexpr double independentEffect = 1e-9;
// Parts of the forces' size. A residual this small is rounding.
constexpr double metResidual = 1e-13;
// The dual grows without bound where no forces will do. At this size the residual is known to 1e-10, and
// rounding would spoil more.
constexpr double largestDual = 1e6;
// Levenberg's damping lets the dual grow by about the reciprocal of this in one step.
constexpr double dualDamping = 0.1;
// A step may pass the dual's maximum along it until the slope is this part of the first, reversed.
constexpr double allowedOvershoot = 0.1;
constexpr int mostDualSteps = 100;
constexpr int mostDualHalvings = 40;

/// Moves x onto the cone, and multiplies `columns` by the derivative of that, if they are given.
void project(const Cone& cone, std::vector<double>& x, Matrix* columns) {
  const int t = cone.first + (cone.hasNormal ? 1 : 0);
  if (cone.margin(x) >= 0) return;
  const double mu = cone.hasNormal ? cone.coefficient : 0;
  const double length = lengthOf(x.data() + t, cone.tangents);
  const Direction along = directionOf(x.data() + t, cone.tangents);
  const double normal = cone.hasNormal ? std::max(0.0, (x[cone.first] + mu * length) / (1 + mu * mu)) : 0;
  const double radius = cone.hasNormal ? mu * normal : cone.coefficient;
  if (cone.hasNormal) x[cone.first] = normal;
  for (int i = 0; i < cone.tangents; ++i) x[t + i] = radius * along[i];
  for (int j = 0; columns != nullptr && j < columns->columns(); ++j) {
    const std::span<double> column = columns->column(j);
    const double outward =
        std::inner_product(along.begin(), along.begin() + cone.tangents, &column[0] + t, 0.0);
    const double rise = normal > 0 ? (column[cone.first] + mu * outward) / (1 + mu * mu) : 0;
    if (cone.hasNormal) column[cone.first] = rise;
    for (int i = 0; i < cone.tangents; ++i) {
      const double across = radius > 0 ? radius / length * (column[t + i] - outward * along[i]) : 0;
      column[t + i] = mu * rise * along[i] + across;
    }
  }
}

double normOf(const std::vector<double>& x) {
  return lengthOf(x.data(), static_cast<int>(x.size()));
}

}  // namespace

double Cone::margin(std::span<const double> forces) const {
  const double tangential = lengthOf(forces.data() + first + (hasNormal ? 1 : 0), tangents);
  if (!hasNormal) return coefficient - tangential;
  return tangents == 0 ? forces[first] : std::min(forces[first], coefficient * forces[first] - tangential);
}

// The forces are the projection on the cones of Q ν, for an orthonormal basis Q of the effects. The dual
// function of ν is concave and once differentiable, and Newton's method climbs it.
double leastForcesInCones(const std::vector<Cone>& cones, const Matrix& effects,
                          std::vector<double>& forces) {
  const PivotedQr qr = pivotedQr(effects.transposed());
  const Matrix q = qr.q.block(0, 0, qr.q.rows(), qr.rank(independentEffect));
  const Matrix qt = q.transposed();
  const std::vector<double> wanted = qt * forces;
  const double size = normOf(wanted);
  std::vector<double> x;
  const auto residualAt = [&](const std::vector<double>& dual, Matrix* slopes) {
    x = q * dual;
    for (const Cone& cone : cones) project(cone, x, slopes);
    std::vector<double> residual = qt * x;
    for (std::size_t i = 0; i < residual.size(); ++i) residual[i] = wanted[i] - residual[i];
    return residual;
  };

  std::vector<double> dual = wanted;
  double best = HUGE_VAL;
  DenseLu lu;
  for (int iteration = 0; iteration < mostDualSteps; ++iteration) {
    Matrix slopes = q;
    const std::vector<double> residual = residualAt(dual, &slopes);
    const double miss = normOf(residual);
    if (miss < best) {
      best = miss;
      forces = x;
    }
    if (miss <= metResidual * size) return 0;
    if (normOf(dual) > largestDual * size) break;
    const double damping = dualDamping * miss / (size + normOf(dual));
    if (!lu.factor(qt * slopes + damping * Matrix::identity(q.columns()))) break;
    std::vector<double> step = residual;
    lu.solve(step);
    const auto slopeOf = [&](const std::vector<double>& gradient) {
      return std::inner_product(step.begin(), step.end(), gradient.begin(), 0.0);
    };
    const std::vector<double> from = dual;
    for (int halvings = 0; halvings < mostDualHalvings; ++halvings) {
      for (std::size_t i = 0; i < dual.size(); ++i) dual[i] = from[i] + std::ldexp(step[i], -halvings);
      if (slopeOf(residualAt(dual, nullptr)) >= -allowedOvershoot * slopeOf(residual)) break;
    }
  }
  return best;
}

}  // namespace vinculum::contact
