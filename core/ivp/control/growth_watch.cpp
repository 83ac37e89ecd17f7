#include "core/ivp/control/growth_watch.h"

#include <algorithm>
#include <utility>

#include "core/linear/decompositions.h"

namespace vinculum {
namespace {

// Collocation has exp(z) to some four digits or better while |z| is below this much a stage.
constexpr double exponentOfStage = 0.5;
// A mode that grows by less than this power of e over the run raises no disturbance to sight.
constexpr double leastGrowth = 3;
// Rounding moves an eigenvalue by less than this part of the largest; a double one at 0 by its root.
constexpr double roundingOfEigenvalue = 1e-12;
constexpr double roundingOfDoubleZero = 1e-7;
// A look costs the cube of the coordinates, and a step their number. One look in n² / this many steps adds
// about a tenth.
constexpr int squareOfAffordableSize = 50;
// Steps over this part of the run show a quiet mechanism, where a loss of stability is hardest to see. They
// have looks of their own, which together cost as much as one for the cube root of so many coordinates.
constexpr double quietStep = 1.0 / 128;
constexpr double cubeOfQuietLooks = 1e6;
// One look at more would take seconds.
constexpr int mostCoordinates = 300;
// A velocity below the tolerance's part of its size has few digits left. Rounding sets the first limit; above
// the second lie the slow stretches of ordinary motions.
constexpr double leastFaintShare = 1e-12;
constexpr double greatestFaintShare = 1e-6;
// An instability is to blame for a rise if it accounts for this part of its logarithm.
constexpr double shareOfInstability = 0.5;

}  // namespace

GrowthWatch::GrowthWatch(Workspace& workspace, double span, double start)
    : work_(workspace), span_(span), lookedAt_(start), faintAt_(workspace.dae.measuredCount()) {}

double GrowthWatch::longestStep(int stages) const {
  return fastestGrowing_ > 0 ? exponentOfStage * stages / fastestGrowing_ : HUGE_VAL;
}

bool GrowthWatch::isDue(double t, double h) const {
  const int n = work_.dae.size();
  if (n > mostCoordinates) return false;
  return skipped_ >= n * n / squareOfAffordableSize ||
         (h > quietStep * span_ && std::abs(t - lookedAt_) >= span_ * std::pow(n, 3) / cubeOfQuietLooks);
}

Matrix GrowthWatch::linearise(const State& state) {
  const CompiledDae& dae = work_.dae;
  if (!point_) {
    point_.emplace(dae, work_.parameters, work_.point.activeSet());
    slopes_ = dae.slopes();
    evaluator_.emplace(slopes_->tape, work_.parameters);
  }
  const int n = dae.size();
  const CompiledDae::Inputs& at = dae.inputs();
  point_->mask() = work_.point.mask();
  point_->load(state);
  point_->spread();
  point_->accelerate();
  // Without the least speed or force there is no disturbance to grow.
  std::vector<int> resting;
  for (int i = 0; i < n; ++i) {
    if (state.v()[i] == 0 && point_->unknowns()[i][0] == 0) resting.push_back(i);
  }
  Lanes* const inputs = evaluator_->inputs();
  std::copy_n(point_->evaluator().inputs(), at.t + 1, inputs);
  for (const int nodes : {at.forceT, at.constraintT}) {
    inputs[nodes] = point_->t();
    std::copy_n(point_->y(), n, inputs + nodes + 1);
  }
  evaluator_->run(0, 1);

  // The rows of the slopes are p, f, k, r, g and v.
  const int firstK = 2 * n, firstR = firstK + dae.nonholonomicCount(), firstG = firstR + n;
  const int firstV = firstG + dae.holonomicCount(), rows = n + dae.constraintCount();
  Matrix velocities(n, 2 * n), loads(rows, 2 * n);
  for (int i = 0; i < n && dae.velocityIsZ(); ++i) velocities(i, n + i) = 1;
  std::vector<SparseEntry> drifts;  // of p and k, which change with y at a fixed z
  for (const auto& [row, input, value] : slopes_->entries[0]) {
    const int column = input < at.u                                   ? input
                       : input >= at.forceY && input < at.constraintT ? input - at.forceY
                                                                      : -1;
    if (column < 0) continue;
    const double slope = evaluator_->outputs()[value][0];
    if (row >= firstV) {
      velocities(row - firstV, column) = slope;
    } else if (row >= firstR || (row >= n && row < firstK)) {
      loads(row - (row < firstK ? n : firstR), column) += slope;
    } else if (column < n) {
      drifts.push_back({row < n ? row : row - firstK + n + dae.holonomicCount(), column, value});
    }
  }
  for (const auto& [row, column, value] : drifts) {
    for (int j = 0; j < 2 * n; ++j) loads(row, j) -= evaluator_->outputs()[value][0] * velocities(column, j);
  }

  Matrix rates(2 * n, 2 * n);
  rates.setBlock(0, 0, velocities);
  for (int first = 0; first < 2 * n; first += laneCount) {
    const int count = std::min(laneCount, 2 * n - first);
    for (int row = 0; row < rows; ++row) {
      for (int lane = 0; lane < laneCount; ++lane)
        point_->unknowns()[row][lane] = loads(row, first + std::min(lane, count - 1));
    }
    point_->solve();
    for (int i = 0; i < n; ++i) {
      for (int lane = 0; lane < count; ++lane) rates(n + i, first + lane) = point_->unknowns()[i][lane];
    }
  }
  for (const int i : resting) {
    for (int j = 0; j < 2 * n; ++j) rates(i, j) = rates(n + i, j) = 0;
  }
  return rates;
}

std::vector<std::complex<double>> GrowthWatch::growingModes(const State& state) {
  const Matrix rates = linearise(state);
  if (!std::ranges::all_of(rates.values(), [](double rate) { return std::isfinite(rate); })) return {};
  const auto values = eigensystem(rates, false).values;
  double largest = 0, frequency = 0;
  for (const auto value : values) {
    largest = std::max(largest, std::abs(value));
    frequency = std::max(frequency, value.imag());
  }
  const double rounding = roundingOfEigenvalue * largest + roundingOfDoubleZero * frequency;
  std::vector<std::complex<double>> growing;
  for (const auto value : values) {
    if (value.real() > std::max(leastGrowth / span_, rounding)) growing.push_back(value);
  }
  return growing;
}

void GrowthWatch::observe(const State& end, double h) {
  cameLate_ = false;
  if (!isDue(end.t, h)) {
    ++skipped_;
    return;
  }
  cameLate_ = skipped_ > 0 && fastestGrowing_ == 0;
  lookedAt_ = end.t;
  skipped_ = 0;
  fastestGrowing_ = 0;
  for (const auto value : growingModes(end)) fastestGrowing_ = std::max(fastestGrowing_, std::abs(value));
}

std::optional<double> GrowthWatch::findRegrowth(const State& from, const State& to, Method method,
                                                std::optional<double> tolerance) {
  if (isExplicit(method) || work_.dae.size() > mostCoordinates) return std::nullopt;
  const double faint = std::clamp(tolerance.value_or(0), leastFaintShare, greatestFaintShare);
  const double inSight = std::sqrt(faint);
  std::optional<double> rate;
  for (int i = 0; i < work_.dae.measuredCount(); ++i) {
    const double speed = std::max(std::abs(from.x[i]), std::abs(to.x[i]));
    // SPARK's iteration stops by the borrowed size. Newton's solves for a small, linear motion at once.
    double size = 1 / work_.scales.inverses()[i];
    if (speed == 0 || projects(method)) size = std::min(size, work_.scales.ownSize(i));
    if (speed < faint * size) faintAt_[i] = to.t;
    if (!faintAt_[i] || speed <= inSight * size) continue;
    const double since = *std::exchange(faintAt_[i], std::nullopt);
    if (!rate) {
      rate = 0;
      for (const auto value : growingModes(to)) rate = std::max(*rate, value.real());
    }
    // A push raises the motion without its error.
    if (*rate * (to.t - since) > shareOfInstability * std::log(inSight / faint)) return since;
  }
  return std::nullopt;
}

}  // namespace vinculum
