#include "core/ivp/point/scales.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

constexpr double tiny = 1e-150;

}  // namespace

Scales::Scales(const CompiledDae& dae)
    : groupSize_(dae.size()),
      rootWeights_(dae.measuredCount(), 1),
      inverseRootWeights_(rootWeights_),
      peaks_(dae.measuredCount(), 0),
      sizes_(peaks_),
      inverses_(peaks_),
      hints_(peaks_),
      reaches_(dae.size(), 0),
      cuts_(peaks_.size(), 1) {}

void Scales::measureWeights(PointSolver& point) {
  const Lanes* weights = point.run(CompiledDae::Weights);
  for (std::size_t i = 0; i < rootWeights_.size(); ++i) {
    const double root = std::sqrt(std::abs(weights[i][0]));
    rootWeights_[i] = std::isnormal(root) ? root : tiny;
    inverseRootWeights_[i] = 1 / rootWeights_[i];
  }
}

void Scales::include(const State& state) {
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    sizes_[i] = peaks_[i] = std::max(peaks_[i], std::abs(state.x[i]));
  update();
}

void Scales::include(const Scales& earlier) {
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    sizes_[i] = peaks_[i] = std::max(peaks_[i], earlier.peaks_[i]);
  update();
}

void Scales::tryStages(const Lanes* x, int stages) {
  for (std::size_t i = 0; i < peaks_.size(); ++i) {
    sizes_[i] = std::max(peaks_[i], std::max(std::abs(x[i][stages / 2]), std::abs(x[i][stages - 1])));
  }
  update();
}

void Scales::commit() {
  for (std::size_t i = 0; i < peaks_.size(); ++i) {
    peaks_[i] = sizes_[i];
    hints_[i] /= 2;
  }
}

void Scales::takeHint() {
  for (std::size_t i = 0; i < peaks_.size(); ++i) hints_[i] = std::max(hints_[i], 0.01 * sizes_[i]);
}

void Scales::follow(const State& state, double h) {
  const std::size_t n = reaches_.size();
  const std::size_t firstV = peaks_.size() - n;
  double widest = 0;
  for (std::size_t i = 0; i < n; ++i) {
    reaches_[i] = std::max(reaches_[i], std::abs(state.y[i]));
    widest = std::max(widest, reaches_[i] * rootWeights_[firstV + i]);
  }
  for (std::size_t i = 0; i < n; ++i) {
    const double reach = 4 * std::max(reaches_[i], 0.1 * widest * inverseRootWeights_[firstV + i]) + tiny;
    const double travel = h * peaks_[firstV + i];
    cuts_[i] = cuts_[firstV + i] = travel > reach ? std::min(travel / reach, 1e4) : 1;
  }
}

void Scales::allowFor(std::span<const double> noise, double multiple, bool asHint) {
  for (std::size_t i = 0; i < peaks_.size(); ++i) {
    if (std::min(multiple, 1e6) * noise[i] * inverses_[i] <= 1) continue;
    inverses_[i] = 1 / (multiple * noise[i]);
    if (asHint) hints_[i] = multiple * noise[i];
  }
}

void Scales::update() {
  const int count = static_cast<int>(sizes_.size());
  double largest = 0;
  for (int i = 0; i < count; ++i) largest = std::max(largest, sizes_[i] * rootWeights_[i]);
  largestWeightedSpeed_ = largest;
  for (int first = 0; first < count; first += groupSize_) {
    // The cap keeps a very light part accurate beside a heavy one.
    double cap = 0;
    for (int i = first; i < first + groupSize_; ++i) cap = std::max(cap, sizes_[i]);
    for (int i = first; i < first + groupSize_; ++i) {
      inverses_[i] = cuts_[i] / (tiny + hints_[i] +
                                 std::max(sizes_[i], 0.1 * std::min(cap, largest * inverseRootWeights_[i])));
    }
  }
}

}  // namespace vinculum
