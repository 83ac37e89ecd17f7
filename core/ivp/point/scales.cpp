#include "core/ivp/point/scales.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// A size that is no size, but whose square and reciprocal are still numbers.
constexpr double tiny = 1e-150;
// What a component at rest takes of the liveliest one, whose errors spill over into it.
constexpr double shareOfLiveliest = 0.1;
// A trial that is this much faster than the run so far shows a start from rest. It was rejected, so only this
// part of it is believed.
constexpr double awakeningGain = 100;
constexpr double hintOfTrial = 0.01;
// A swing covers four times its reach in a period, and a step no more; past the cap, rounding takes over.
constexpr double travelOfReach = 4;
constexpr double deepestCut = 1e4;
// Noise below this part of a size disturbs nothing.
constexpr double harmlessNoise = 1e-6;
// Noise is known from one sample, so levels within this factor are alike.
constexpr double likeNoise = 64;

}  // namespace

Scales::Scales(const CompiledDae& dae)
    : groupSize_(dae.size()),
      parts_(dae.parts().count),
      rootWeights_(dae.measuredCount(), 1),
      inverseRootWeights_(rootWeights_),
      peaks_(dae.measuredCount(), 0),
      sizes_(peaks_),
      inverses_(peaks_),
      formerPeaks_(peaks_),
      hints_(peaks_),
      reaches_(dae.size(), 0),
      typical_(reaches_),
      cuts_(peaks_.size(), 1) {
  for (int i = 0; i < dae.measuredCount(); ++i) partOf_.push_back(dae.parts().of[i % groupSize_]);
}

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
    formerPeaks_[i] = sizes_[i] = peaks_[i] = std::max(peaks_[i], earlier.formerPeaks_[i]);
  typical_ = earlier.typical_;
  typicalEnergy_ = earlier.typicalEnergy_;
  elapsed_ = earlier.elapsed_;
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
    formerPeaks_[i] = peaks_[i];
    peaks_[i] = sizes_[i];
    hints_[i] /= 2;
  }
}

void Scales::takeHints() {
  for (std::size_t i = 0; i < peaks_.size(); ++i) {
    if (parts_[partOf_[i]].liveliest > awakeningGain * typical_[i % groupSize_])
      hints_[i] = std::max(hints_[i], hintOfTrial * sizes_[i]);
  }
}

double Scales::typicalWeightedSpeed() const {
  return std::ranges::max(typical_);
}

void Scales::follow(const State& state, double h) {
  const std::size_t n = reaches_.size();
  const std::size_t firstV = peaks_.size() - n;
  elapsed_ += h;
  const double share = h / elapsed_;
  double speed = 0;
  for (Part& part : parts_) part.largest = 0;
  for (std::size_t i = 0; i < n; ++i) {
    Part& part = parts_[partOf_[i]];
    reaches_[i] = std::max(reaches_[i], std::abs(state.y[i]));
    part.largest = std::max(part.largest, reaches_[i] * rootWeights_[firstV + i]);
    typical_[i] += (part.liveliest - typical_[i]) * share;
    speed = std::max(speed, std::abs(state.x[i]) * rootWeights_[i]);
  }
  typicalEnergy_ += (speed * speed / 2 - typicalEnergy_) * share;
  for (std::size_t i = 0; i < n; ++i) {
    const double borrowed = shareOfLiveliest * parts_[partOf_[i]].largest * inverseRootWeights_[firstV + i];
    const double reach = travelOfReach * std::max(reaches_[i], borrowed) + tiny;
    const double travel = h * peaks_[firstV + i];
    cuts_[i] = cuts_[firstV + i] = travel > reach ? std::min(travel / reach, deepestCut) : 1;
  }
}

void Scales::allowFor(std::span<const double> noise, double multiple, bool asHint) {
  for (std::size_t i = 0; i < peaks_.size(); ++i) {
    if (std::min(multiple, 1 / harmlessNoise) * noise[i] * inverses_[i] <= 1) continue;
    inverses_[i] = 1 / (multiple * noise[i]);
    if (asHint) hints_[i] = multiple * noise[i];
  }
}

bool Scales::levelNoise(std::span<const double> noise, double faint) {
  if (parts_.size() == 1) return false;
  for (Part& part : parts_) part.largest = 0;
  for (std::size_t i = 0; i < peaks_.size(); ++i) {
    double& level = parts_[partOf_[i]].largest;
    level = std::max(level, noise[i] * inverses_[i]);
  }
  const auto [quietest, loudest] = std::ranges::minmax(parts_, {}, &Part::largest);
  const double target = std::max(quietest.largest, faint);
  if (!(loudest.largest > likeNoise * target)) return false;
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    inverses_[i] /= std::max(1.0, parts_[partOf_[i]].largest / target);
  return true;
}

void Scales::update() {
  const int count = static_cast<int>(sizes_.size());
  for (Part& part : parts_) part.liveliest = 0;
  for (int i = 0; i < count; ++i) {
    double& liveliest = parts_[partOf_[i]].liveliest;
    liveliest = std::max(liveliest, sizes_[i] * rootWeights_[i]);
  }
  largestWeightedSpeed_ = std::ranges::max(parts_, {}, &Part::liveliest).liveliest;
  for (int first = 0; first < count; first += groupSize_) {
    // Nothing borrows more than the largest size, which keeps a very light body accurate beside a heavy one.
    for (Part& part : parts_) part.largest = 0;
    for (int i = first; i < first + groupSize_; ++i) {
      double& largest = parts_[partOf_[i]].largest;
      largest = std::max(largest, sizes_[i]);
    }
    for (int i = first; i < first + groupSize_; ++i) {
      const Part& part = parts_[partOf_[i]];
      const double borrowed =
          shareOfLiveliest * std::min(part.largest, part.liveliest * inverseRootWeights_[i]);
      inverses_[i] = cuts_[i] / (tiny + hints_[i] + std::max(sizes_[i], borrowed));
    }
  }
}

}  // namespace vinculum
