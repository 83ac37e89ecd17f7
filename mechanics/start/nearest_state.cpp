#include "mechanics/start/nearest_state.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

constexpr double leastDamping = 1e-13;

}  // namespace

NearestState::NearestState(PointSolver& point, Level level, std::vector<double> targets)
    : point_(point),
      level_(level),
      n_(point.dae().size()),
      m_(point.dae().constraintCount()),
      targets_(std::move(targets)),
      residuals_(m_, 0),
      noise_(m_, 0),
      weights_(m_, 0),
      scales_(point.dae()),
      rounding_(point.dae()) {
  targets_.resize(m_, 0);
}

std::vector<double> NearestState::current() {
  std::vector<double> result(n_);
  for (int i = 0; i < n_; ++i) result[i] = values()[i][0];
  return result;
}

void NearestState::set(const std::vector<double>& to) {
  for (int i = 0; i < n_; ++i) values()[i] = broadcast(to[i]);
}

void NearestState::calibrate() {
  const std::vector<double> before = current();
  rounding_.measure(point_);
  point_.spread();
  point_.useLanes(1);
  point_.factor(0, leastDamping);
  scales_.measureWeights(point_);
  double largest = 0;
  for (int i = 0; i < n_; ++i) largest = std::max(largest, std::abs(before[i]) * scales_.rootWeight(i));
  for (int c = 0; c < m_; ++c) {
    const double size = std::sqrt(point_.pivotSize(n_ + c));
    weights_[c] = size > 0 ? 1 / size : 1;
    const bool onPositions = level_ == Level::Positions && c < point_.dae().holonomicCount();
    // The solve leaves its own rounding, in proportion to the whole state.
    noise_[c] = (onPositions ? rounding_.position(c) : rounding_.velocity(c)) + 1e-17 * largest * size;
  }
}

double NearestState::measure() {
  point_.evaluate();
  double sum = 0;
  for (int c = 0; c < m_; ++c) {
    if (!point_.isActive(c)) continue;
    if (level_ == Level::Velocities) residuals_[c] = point_.constraints()[c][0] - targets_[c];
    if (level_ == Level::Positions && c < point_.dae().holonomicCount())
      residuals_[c] = point_.g()[c][0] - targets_[c];
    sum += std::pow(residuals_[c] * weights_[c], 2);
  }
  return std::sqrt(sum);
}

std::vector<double> NearestState::leastChange(const std::vector<double>& changes, double damping) {
  point_.factor(0, damping);
  std::fill_n(point_.unknowns(), n_, Lanes{});
  for (int c = 0; c < m_; ++c) point_.unknowns()[n_ + c] = broadcast(changes[c]);
  point_.solve();
  const Lanes* solution = level_ == Level::Positions ? point_.displacement() : point_.unknowns();
  std::vector<double> change(n_);
  for (int i = 0; i < n_; ++i) change[i] = solution[i][0];
  return change;
}

bool NearestState::met() const {
  for (int c = 0; c < m_; ++c) {
    if (!(std::abs(residuals_[c]) <= 1e4 * noise_[c])) return false;
  }
  return true;
}

// Constraints that pull against one another have huge multipliers; one that is only unfinished has not.
std::vector<int> NearestState::culprits() {
  leastChange(residuals_, 1e-9);
  std::vector<double> blame(m_, 0);
  for (int c = 0; c < m_; ++c) {
    if (std::abs(residuals_[c]) <= 1e4 * noise_[c]) continue;
    const double pull = std::abs(point_.unknowns()[n_ + c][0]) * std::sqrt(point_.pivotSize(n_ + c));
    blame[c] = pull > 0 ? pull : INFINITY;
  }
  const double worst = *std::max_element(blame.begin(), blame.end());
  std::vector<int> constraints;
  for (int c = 0; c < m_; ++c) {
    if (blame[c] >= 1e-3 * worst) constraints.push_back(c);
  }
  return constraints;
}

// Gauss and Newton's method, with Levenberg and Marquardt's damping and a search along the step.
bool NearestState::reach() {
  double damping = leastDamping;
  for (int iteration = 0; iteration < 300 && damping < 1e3; ++iteration) {
    if (iteration % 8 == 0) calibrate();
    const double norm = measure();
    bool exact = true;
    for (int c = 0; c < m_; ++c) exact = exact && std::abs(residuals_[c]) <= noise_[c];
    if (exact) return true;
    const std::vector<double> from = current();
    const std::vector<double> step = leastChange(residuals_, damping);
    std::vector<double> trial(n_);
    bool better = false;
    for (double part = 1; part > 0.05 && !better; part /= 2) {
      for (int i = 0; i < n_; ++i) trial[i] = from[i] - part * step[i];
      set(trial);
      better = measure() < (1 - 1e-4) * norm;
    }
    if (better) {
      damping = std::max(leastDamping, damping / 10);
      continue;
    }
    set(from);
    calibrate();
    measure();
    if (met()) return true;
    damping *= 100;
  }
  calibrate();
  measure();
  return met();
}

// The way back to the origin, less the part that would leave the constraints.
std::vector<double> NearestState::pullTowards(const std::vector<double>& origin) {
  std::vector<double> pull = current();
  for (int i = 0; i < n_; ++i) pull[i] = origin[i] - pull[i];
  point_.factor(0, leastDamping);
  std::vector<double> changes(m_, 0);
  const bool onPositions = level_ == Level::Positions;
  for (const SparseEntry& entry :
       onPositions ? point_.dae().constraintColumns() : point_.dae().constraintRows()) {
    changes[(onPositions ? entry.column : entry.row) - n_] +=
        point_.matrix()[entry.value][0] * pull[onPositions ? entry.row : entry.column];
  }
  const std::vector<double> normal = leastChange(changes, leastDamping);
  for (int i = 0; i < n_; ++i) pull[i] -= normal[i];
  return pull;
}

// Steepest descent along the constraints, with Barzilai and Borwein's step.
void NearestState::slideTowards(const std::vector<double>& origin) {
  const int firstWeight = level_ == Level::Positions ? point_.dae().measuredCount() - n_ : 0;
  const auto product = [&](const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0;
    for (int i = 0; i < n_; ++i) sum += a[i] * b[i] * std::pow(scales_.rootWeight(firstWeight + i), 2);
    return sum;
  };
  std::vector<double> offset = current();
  for (int i = 0; i < n_; ++i) offset[i] -= origin[i];
  const double enough = 1e-24 * product(offset, offset) + 1e-30 * product(origin, origin);
  std::vector<double> pull = pullTowards(origin);
  double part = 1;
  for (int iteration = 0; iteration < 100 && part > 1e-4 && product(pull, pull) > enough; ++iteration) {
    const std::vector<double> from = current();
    std::vector<double> trial = from;
    for (int i = 0; i < n_; ++i) trial[i] += part * pull[i];
    set(trial);
    const bool reached = reach();
    const std::vector<double> next = reached ? pullTowards(origin) : pull;
    if (!reached || !(product(next, next) < 4 * product(pull, pull))) {
      set(from);
      part /= 4;
      continue;
    }
    const double fall = product(pull, pull) - product(pull, next);
    part = fall > 0 ? std::min(4.0, part * product(pull, pull) / fall) : part;
    pull = next;
  }
}

double NearestState::misfit() {
  calibrate();
  double size = 0;
  for (int i = 0; i < n_; ++i) size = std::hypot(size, values()[i][0] * scales_.rootWeight(i));
  return measure() / size;
}

std::vector<int> NearestState::move() {
  const std::vector<double> origin = current();
  if (!reach()) {
    // A symmetric pose, such as a straight chain between two points too close for it, gives no way to go.
    std::vector<int> blamed = culprits();
    const double distance = measure();
    std::vector<double> target = current();
    for (int i = 0; i < n_; ++i) target[i] += Rounding::sign(i, 0) * 0.1 * distance / scales_.rootWeight(i);
    const std::vector<double> nudge = pullTowards(target);
    target = current();
    for (int i = 0; i < n_; ++i) target[i] += nudge[i];
    set(target);
    if (level_ == Level::Velocities || !reach()) return blamed;
  }
  if (current() != origin) slideTowards(origin);
  point_.evaluate();
  return {};
}

}  // namespace vinculum
