#include "core/ivp/kinks/kink_finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/ivp/kinks/sampling.h"

namespace vinculum {
namespace {

// What rounding and the iterations leave of a position, of a step's travel and of a velocity's size.
constexpr double noiseOfPosition = 4e-16;
constexpr double noiseOfTravel = 1e-14;
constexpr double noiseOfVelocity = 1e-13;
// The bands come from a few samples, and the state ahead lies only roughly past the kink.
constexpr double touchingMargin = 8;
// Each pass leaves a seventh of a bracket, so this many reach the rounding of a fraction of the step.
constexpr int mostKinkPasses = 18;
constexpr double roundingOfFraction = 1e-15;
// The part of a step down to which a switch's features are followed.
constexpr double finestSwitchFeature = 1e-12;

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
    : work_(workspace),
      values_(workspace.dae.switchCount()),
      bands_(values_.size()),
      watch_(workspace.dae.featuresOfSwitches()) {}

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
    const double reach = noiseOfPosition * std::abs(state.y[i]) +
                         noiseOfTravel * h / inverses[work_.dae.measuredCount() - n + i];
    for (int lane = 1; lane < laneCount; ++lane) {
      point.y()[i][lane] += Rounding::sign(i, lane) * reach;
      point.z()[i][lane] += Rounding::sign(n + i, lane) * noiseOfVelocity / inverses[i];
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
    if (std::abs(values_[j][0]) <= touchingMargin * (bands_[j] + std::abs(later[j][0] - values_[j][0])))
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
    const std::optional<double> kink = findInWindow(basis, step, window);
    const std::optional<double> hidden =
        findInFeatures(basis, step, window[0], kink.value_or(window[laneCount - 1]));
    if (hidden || kink) return hidden ? hidden : kink;
  }
  return std::nullopt;
}

std::optional<double> KinkFinder::findInFeatures(const StageBasis& basis, const StepView& step, double begin,
                                                 double end) {
  if (work_.dae.featuresOfSwitches().empty()) return std::nullopt;
  for (watch_.begin(begin, end, finestSwitchFeature); !watch_.finished();) {
    const Lanes window = watch_.window();
    std::copy_n(sample(basis, step, window), values_.size(), values_.begin());
    if (!watch_.accept(work_.point.run(CompiledDae::Features))) continue;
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
    for (int pass = 0; pass < mostCloserLooks && firstChange(values_[j], bands_[j]) == laneCount; ++pass) {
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
    for (int pass = 0; pass < mostKinkPasses && high - low > roundingOfFraction; ++pass) {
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
