#include "core/ivp/kinks/kink_finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

/// The first lane whose value is beyond the band on the other side than an earlier one, or laneCount.
int firstChange(const Lanes& values, double band) {
  double side = 0;
  for (int lane = 0; lane < laneCount; ++lane) {
    if (!(std::abs(values[lane]) > band)) continue;
    if (values[lane] * side < 0) return lane;
    side = values[lane] > 0 ? 1 : -1;
  }
  return laneCount;
}

}  // namespace

KinkFinder::KinkFinder(Workspace& workspace)
    : work_(workspace), values_(workspace.dae.switchCount()), bands_(values_.size()) {}

const Lanes* KinkFinder::sample(const StageBasis& basis, const StepView& step, const Lanes& theta) {
  PointSolver& point = work_.point;
  point.useLanes(laneCount);
  for (int lane = 0; lane < laneCount; ++lane)
    point.t()[lane] = step.from.t + theta[lane] * (step.to.t - step.from.t);
  Lanes integral;
  basis.interpolate(step, theta, point.y(), point.z(), integral);
  return evaluate();
}

const Lanes* KinkFinder::evaluate() {
  if (work_.dae.switchesUseMultipliers()) work_.point.accelerate();
  return work_.point.run(CompiledDae::Switches);
}

void KinkFinder::measureBands(const State& state, double h) {
  PointSolver& point = work_.point;
  const int n = work_.dae.size();
  const double* inverses = work_.scales.inverses();
  point.load(state);
  point.useLanes(laneCount);
  for (int i = 0; i < n; ++i) {
    const double reach =
        4e-16 * std::abs(state.y[i]) + 1e-14 * h / inverses[work_.dae.measuredCount() - n + i];
    for (int lane = 1; lane < laneCount; ++lane) {
      point.y()[i][lane] += Rounding::sign(i, lane) * reach;
      point.z()[i][lane] += Rounding::sign(n + i, lane) * 1e-13 / inverses[i];
    }
  }
  const Lanes* values = evaluate();
  for (std::size_t j = 0; j < bands_.size(); ++j) {
    const auto [least, most] = std::minmax_element(values[j].lane, values[j].lane + laneCount);
    bands_[j] = *most - *least;
  }
}

std::vector<int> KinkFinder::touching(const State& state, const State& ahead) {
  measureBands(state, 0);
  std::copy_n(work_.point.evaluator().outputs(CompiledDae::Switches), values_.size(), values_.begin());
  work_.point.load(ahead);
  const Lanes* later = evaluate();
  std::vector<int> found;
  for (int j = 0; j < static_cast<int>(values_.size()); ++j) {
    if (std::abs(values_[j][0]) <= 8 * (bands_[j] + std::abs(later[j][0] - values_[j][0])))
      found.push_back(j);
  }
  return found;
}

std::optional<double> KinkFinder::find(const StageBasis& basis, const StepView& step, double begin,
                                       double end) {
  knowsBands_ = false;
  for (scan_.begin(step.to.t - step.from.t, begin, end); !scan_.finished();) {
    const Lanes window = scan_.window();
    std::copy_n(sample(basis, step, window), values_.size(), values_.begin());
    if (!scan_.accept(roughness(step))) continue;
    if (const std::optional<double> kink = findInWindow(basis, step, window)) return kink;
  }
  return std::nullopt;
}

double KinkFinder::roughness(const StepView& step) {
  double worst = 0;
  for (std::size_t j = 0; j < values_.size(); ++j) {
    if (Scan::roughness(values_[j]) > 1 && !std::exchange(knowsBands_, true))
      measureBands(step.from, step.to.t - step.from.t);
    worst = std::max(worst, Scan::roughness(values_[j], knowsBands_ ? bands_[j] : 0));
  }
  return worst;
}

std::optional<double> KinkFinder::findInWindow(const StageBasis& basis, const StepView& step,
                                               const Lanes& window) {
  std::optional<double> first;
  for (std::size_t j = 0; j < values_.size(); ++j) {
    Lanes grid = window;
    if (firstChange(values_[j], 0) == laneCount && !closerLook(grid, values_[j])) continue;
    if (!std::exchange(knowsBands_, true)) measureBands(step.from, step.to.t - step.from.t);
    for (int pass = 0; pass < 12 && firstChange(values_[j], bands_[j]) == laneCount; ++pass) {
      const std::optional<Lanes> closer = closerLook(grid, values_[j]);
      if (!closer) break;
      grid = *closer;
      values_[j] = sample(basis, step, grid)[j];
    }
    const int after = firstChange(values_[j], bands_[j]);
    if (after == laneCount) continue;
    int before = after - 1;
    while (values_[j][before] * values_[j][after] >= 0) --before;
    if (first && grid[before] >= *first) continue;
    const double side = values_[j][after];
    double low = grid[before];
    double high = grid[after];
    // Each pass leaves a seventh of the bracket.
    for (int pass = 0; pass < 18 && high - low > 1e-15; ++pass) {
      const Lanes points = evenly(low, high);
      const Lanes& values = sample(basis, step, points)[j];
      int lane = 1;
      while (lane < laneCount - 1 && !(values[lane] * side > 0)) ++lane;
      low = points[lane - 1];
      high = points[lane];
    }
    first = std::min(first.value_or(low), low);
  }
  return first;
}

}  // namespace vinculum
