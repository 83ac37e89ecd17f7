#include "core/ivp/point/projector.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// An iteration has stalled if it keeps more than this part of its residual or correction, or takes this long.
constexpr double stalledPositions = 0.25;
constexpr double stalledVelocities = 0.5;
constexpr int mostPositionIterations = 12;
constexpr int mostVelocityIterations = 20;
// A stalled one has still done its job within this multiple of the rounding, or this part of the scales.
constexpr double bearableResidual = 1e3;
constexpr double bearableCorrection = 1e-5;
// Moves, as parts of a step's travel. After the first the factors are renewed; after the second they are
// inexact.
constexpr double moveThatStalesFactors = 1e-6;
constexpr double moveThatIsFelt = 1e-12;
constexpr double correctionThatStalesFactors = 1e-4;
// The last correction of the velocities. Exact factors of linear equations leave only its rounding, inexact
// ones a small part of it, and those of nonlinear ones a larger part.
constexpr double enoughIfExact = 1e-3;
constexpr double enoughIfInexact = 1e-9;
constexpr double enoughIfNonlinear = 1e-12;

}  // namespace

Projector::Projector(PointSolver& point, const Scales& scales, const Rounding& rounding, double dropBelow)
    : point_(point),
      scales_(scales),
      rounding_(rounding),
      dropBelow_(dropBelow),
      momenta_(point.dae().size(), Lanes{}),
      impulses_(point.dae().constraintCount(), Lanes{}),
      residualWeights_(point.dae().holonomicCount()) {}

void Projector::begin() {
  point_.evaluate();
  point_.factor(dropBelow_);
  moved_ = false;
}

void Projector::holdMomenta() {
  std::copy_n(point_.p(), momenta_.size(), momenta_.begin());
}

bool Projector::project(Projection kind, double h) {
  begin();
  if (kind == Projection::None || point_.dae().constraintCount() == 0) return true;
  if (kind == Projection::Full && !positions(h)) return false;
  holdMomenta();
  if (!velocities(0)) return false;
  std::copy_n(point_.unknowns() + momenta_.size(), impulses_.size(), impulses_.begin());
  return kind != Projection::Position || positions(h);
}

bool Projector::finishStep(double h, double weight) {
  begin();
  return positions(h) && velocities(weight);
}

double Projector::levelResidual() const {
  const CompiledDae& dae = point_.dae();
  double residual = 0;
  for (int i = 0; i < std::ssize(dae.dae().levels); ++i) {
    if (!point_.isActive(dae.holonomicCount() + dae.dae().levels[i].first)) continue;
    for (int lane = 0; lane < point_.lanes(); ++lane) {
      const double size = std::abs(point_.levels()[i][lane]);
      if (size > residual * rounding_.level(i))
        residual = size / std::max(rounding_.level(i), Rounding::leastRounding);
    }
  }
  return residual;
}

bool Projector::positions(double h) {
  const CompiledDae& dae = point_.dae();
  const int n = dae.size();
  const int count = dae.holonomicCount();
  const Kernels& kernels = point_.kernels();
  for (int c = 0; c < count; ++c) residualWeights_[c] = point_.mask()[c][0] * rounding_.positionInverses()[c];
  double before = INFINITY;
  double move = 0;
  for (int iteration = 0;; ++iteration) {
    const double residual =
        std::max(largestLane(kernels.largest(point_.g(), residualWeights_.data(), count)), levelResidual());
    if (residual <= 1) return true;
    if (!(residual < stalledPositions * before) || iteration == mostPositionIterations)
      return residual < bearableResidual || move < moveThatStalesFactors * h;
    before = residual;
    if (move > moveThatStalesFactors * h) point_.factor(dropBelow_);
    Lanes* unknowns = point_.unknowns();
    std::fill_n(unknowns, n, Lanes{});
    kernels.addScaled(unknowns + n, nullptr, -1, point_.g(), count);
    std::fill_n(unknowns + n + count, dae.nonholonomicCount(), Lanes{});
    const Lanes* level = point_.levels();
    for (const auto& [index, function] : dae.dae().levels)
      kernels.addScaled(unknowns + n + count + index, nullptr, -1, level++, 1);
    point_.solve();
    move = kernels.addAndMeasure(point_.y(), point_.displacement(),
                                 scales_.inverses() + dae.measuredCount() - n, n);
    moved_ = moved_ || move > moveThatIsFelt * h;
    point_.evaluate();
  }
}

bool Projector::velocities(double weight) {
  const CompiledDae& dae = point_.dae();
  const int n = dae.size();
  const Kernels& kernels = point_.kernels();
  Lanes* unknowns = point_.unknowns();
  double before = INFINITY;
  for (int iteration = 0;; ++iteration) {
    // Without a weight the impulse is found anew each time, so its direction must be current.
    if ((moved_ && weight == 0) ||
        (iteration > 0 && before > correctionThatStalesFactors && (moved_ || !dae.isLinear()))) {
      point_.factor(dropBelow_);
      moved_ = false;
    }
    kernels.addScaled(unknowns, momenta_.data(), -1, point_.p(), n);
    if (weight != 0) kernels.addScaled(unknowns, unknowns, weight, point_.r(), n);
    kernels.addScaled(unknowns + n, nullptr, -1, point_.constraints(), dae.constraintCount());
    point_.solve();
    const double change = kernels.addAndMeasure(point_.z(), unknowns, scales_.inverses(), n);
    if (weight != 0) {
      kernels.addScaled(point_.multipliers(), point_.multipliers(), 1 / weight, unknowns + n,
                        dae.holonomicCount());
    }
    point_.evaluate();
    const double enough = !dae.isLinear() ? enoughIfNonlinear : moved_ ? enoughIfInexact : enoughIfExact;
    if (change <= enough) return true;
    if (!(change < stalledVelocities * before) || iteration == mostVelocityIterations)
      return change < bearableCorrection || (dae.isLinear() && std::isfinite(change));
    before = change;
  }
}

}  // namespace vinculum
