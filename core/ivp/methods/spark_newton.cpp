#include "core/ivp/methods/spark_newton.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace vinculum {

SparkNewton::SparkNewton(const CompiledDae& dae, std::span<const double> parameters,
                         const GaussLobatto& method, const GaussLobatto::Nodes& nodeRule, Evaluator& stages,
                         PointSolver* nodes)
    : dae_(dae),
      method_(method),
      stages_(stages),
      nodes_(nodes),
      slopes_(dae.slopes()),
      slopeEvaluator_(slopes_->tape, parameters),
      s_(method.stages),
      n_(dae.size()),
      firstMultiplier_(dae.measuredCount()),
      firstNode_(firstMultiplier_ + dae.constraintCount()),
      count_(firstNode_ + (nodes != nullptr ? n_ + dae.holonomicCount() : 0)),
      lu_(analyse(nodeRule)),
      blocks_(blockRows_.size()),
      residuals_(count_),
      values_(blockRows_.size() * s_ * s_),
      packed_(static_cast<std::size_t>(count_) * s_) {}

void SparkNewton::connect(const GaussLobatto::Nodes& nodeRule) {
  for (int lane = 0; lane < laneCount; ++lane) identity_.column[std::min(lane, s_ - 1)][lane] = 1;
  lastOnly_.column[s_ - 1][s_ - 1] = 1;
  const CompiledDae::Inputs& at = dae_.inputs();
  const int holonomic = dae_.holonomicCount();
  const int firstV = firstMultiplier_ - n_;
  const auto plain = [&](int index, double sign = 1) { return Map{index, &identity_, sign}; };
  const auto atNodes = [&](int i, const LaneMatrix& matrix) {
    return nodes_ != nullptr ? Map{firstNode_ + i, &matrix, -1, true} : Map();
  };

  for (auto& maps : inputs_) maps.resize(dae_.tape()->inputCount());
  for (int i = 0; i < n_; ++i) {
    inputs_[0][at.y + i] = {firstV + i, &method_.a, 1, true};
    inputs_[0][at.forceY + i] = {firstV + i, &method_.aBarForce, 1, true};
    inputs_[0][at.constraintY + i] = {firstV + i, &method_.aBar, 1, true};
    inputs_[0][at.z + i] = plain(i);
    inputs_[1][at.y + i] = {firstV + i, &nodeRule.aBar, 1, true};
    inputs_[1][at.z + i] = plain(firstNode_ + i);
  }
  for (int c = 0; c < dae_.constraintCount(); ++c) inputs_[0][at.lambda + c] = plain(firstMultiplier_ + c);
  for (int c = 0; c < holonomic; ++c) inputs_[1][at.lambda + c] = plain(firstNode_ + n_ + c);

  // In the order of the sections Stage and Velocity, then of Point.
  auto& [stages, nodes] = outputs_;
  for (int i = 0; i < n_; ++i) stages.push_back({plain(i)});
  for (int i = 0; i < n_; ++i) stages.push_back({Map{i, &method_.a, -1, true}, atNodes(i, nodeRule.aBar)});
  for (int c = holonomic; c < dae_.constraintCount(); ++c)
    stages.push_back({Map{firstMultiplier_ + c, &nodeRule.fromStages}});
  for (int i = 0; i < n_; ++i)
    stages.push_back({Map{i, &method_.aTilde, -1, true}, atNodes(i, nodeRule.aHat)});
  for (int c = 0; c < holonomic; ++c) stages.push_back({plain(firstMultiplier_ + c)});
  for (int i = n_; i < firstMultiplier_; ++i) stages.push_back({plain(i, -1)});
  if (nodes_ == nullptr) return;
  for (int i = 0; i < n_; ++i) nodes.push_back({plain(firstNode_ + i)});
  for (int i = 0; i < n_; ++i) nodes.push_back({atNodes(i, nodeRule.aHatLast)});
  nodes.resize(nodes.size() + holonomic);
  for (int c = 0; c < holonomic; ++c) nodes.push_back({Map{firstNode_ + n_ + c, &lastOnly_}});
  for (int c = holonomic; c < dae_.constraintCount(); ++c)
    nodes.push_back({Map{firstMultiplier_ + c, &nodeRule.fromNodes}});
}

SparseLu SparkNewton::analyse(const GaussLobatto::Nodes& nodeRule) {
  connect(nodeRule);
  std::map<std::pair<int, int>, int> numbers;
  std::vector<int> rows;
  std::vector<int> columns;
  const auto blockAt = [&](int row, int column) {
    const auto [found, isNew] = numbers.try_emplace({row, column}, static_cast<int>(blockRows_.size()));
    if (isNew) blockRows_.push_back(row);
    for (int entry = 0; isNew && entry < s_ * s_; ++entry) {
      rows.push_back(row * s_ + entry % s_);
      columns.push_back(column * s_ + entry / s_);
    }
    return found->second;
  };
  for (int i = 0; i < count_; ++i) blockAt(i, i);
  for (int side = 0; side < 2; ++side) {
    for (const SparseEntry& slope : slopes_->entries[side]) {
      const Map& right = inputs_[side][slope.column];
      if (slope.row >= static_cast<int>(outputs_[side].size()) || right.index < 0) continue;
      for (const Map& left : outputs_[side][slope.row]) {
        if (left.index >= 0)
          terms_.push_back({side, slope.value, blockAt(left.index, right.index), left, right});
      }
    }
  }
  return {count_ * s_, rows, columns};
}

const Lanes& SparkNewton::output(int side, int index) const {
  if (side == 1) return nodes_->p()[index];
  const int staged = static_cast<int>(dae_.tape()->outputCount(CompiledDae::Stage));
  return index < staged ? stages_.outputs(CompiledDae::Stage)[index]
                        : stages_.outputs(CompiledDae::Velocity)[index - staged];
}

bool SparkNewton::isIdle(int row, const PointSolver& mask) const {
  const int constraint = row < firstNode_ ? row - firstMultiplier_ : row - firstNode_ - n_;
  return constraint >= 0 && !mask.isActive(constraint);
}

bool SparkNewton::factor(double h, const PointSolver& mask) {
  std::fill(blocks_.begin(), blocks_.end(), LaneMatrix{});
  const Kernels& kernels = chosenKernels().forLanes(s_);
  int evaluatedSide = -1;
  for (const Term& term : terms_) {
    if (term.side != evaluatedSide) {
      evaluatedSide = term.side;
      Evaluator& source = term.side == 0 ? stages_ : nodes_->evaluator();
      std::copy_n(source.inputs(), dae_.tape()->inputCount(), slopeEvaluator_.inputs());
      slopeEvaluator_.run(term.side, s_);
    }
    if (isIdle(term.left.index, mask)) continue;
    const Lanes& slope = slopeEvaluator_.outputs(term.side)[term.slope];
    LaneMatrix scaled;
    for (int j = 0; j < s_; ++j) {
      for (int lane = 0; lane < laneCount; ++lane)
        scaled.column[j][lane] = slope[lane] * term.right.matrix->column[j][lane];
    }
    Lanes* const block = blocks_[term.block].column;
    kernels.combine({.first = term.left.matrix,
                     .x = scaled.column,
                     .scale = term.left.scale(h) * term.right.scale(h),
                     .addend = block},
                    block, s_);
  }
  // V - v has a 1 on the diagonal, as have the rows that only keep an unused multiplier still.
  for (int row = n_; row < count_; ++row) {
    const int ones = row < firstMultiplier_ || isIdle(row, mask) ? s_ : row >= firstNode_ + n_ ? s_ - 1 : 0;
    for (int j = 0; j < ones; ++j) blocks_[row].column[j][j] += 1;
  }
  auto value = values_.begin();
  for (const LaneMatrix& block : blocks_) {
    for (int j = 0; j < s_; ++j) value = std::copy_n(block.column[j].lane, s_, value);
  }
  return lu_.factor(values_);
}

void SparkNewton::solve(const PointSolver& mask) {
  for (int row = 0; row < count_; ++row) {
    for (int j = 0; j < s_; ++j) packed_[row * s_ + j] = isIdle(row, mask) ? 0 : -residuals_[row][j];
  }
  lu_.solve(packed_);
  for (int row = 0; row < count_; ++row) {
    for (int lane = 0; lane < laneCount; ++lane)
      residuals_[row][lane] = packed_[row * s_ + std::min(lane, s_ - 1)];
  }
}

double SparkNewton::correct(const State& from, double h, const PointSolver& mask, const Scales& scales) {
  const Kernels& kernels = chosenKernels().forLanes(s_);
  Lanes* const x = stages_.inputs() + dae_.inputs().z;
  std::fill(residuals_.begin(), residuals_.end(), Lanes{});
  for (int i = 0; i < n_; ++i) {
    residuals_[i] = broadcast(-from.p[i]);
    if (nodes_ != nullptr) residuals_[firstNode_ + i] = residuals_[i];
  }
  std::copy(x + n_, x + firstMultiplier_, residuals_.begin() + n_);
  stages_.run(CompiledDae::Velocity, s_);
  for (int side = 0; side < 2; ++side) {
    for (int index = 0; index < static_cast<int>(outputs_[side].size()); ++index) {
      for (const Map& map : outputs_[side][index]) {
        if (map.index < 0) continue;
        Lanes* const row = &residuals_[map.index];
        kernels.combine(
            {.first = map.matrix, .x = &output(side, index), .scale = map.scale(h), .addend = row}, row, 1);
      }
    }
  }
  solve(mask);

  const auto add = [&](Lanes* values, int first, int count) {
    kernels.addScaled(values, values, 1, residuals_.data() + first, count);
  };
  add(stages_.inputs() + dae_.inputs().lambda, firstMultiplier_, dae_.constraintCount());
  if (nodes_ != nullptr) {
    add(nodes_->z(), firstNode_, n_);
    add(nodes_->multipliers(), firstNode_ + n_, dae_.holonomicCount());
  }
  return kernels.addAndMeasure(x, residuals_.data(), scales.inverses(), firstMultiplier_);
}

void SparkNewton::findNoise(double h, const PointSolver& mask, const Rounding& rounding,
                            std::span<double> noise) {
  std::fill(residuals_.begin(), residuals_.end(), Lanes{});
  const auto disturb = [&](int row, double size) {
    for (int j = 0; j < s_; ++j) residuals_[row][j] = size * Rounding::sign(row, j);
  };
  for (int i = 0; i < n_; ++i) disturb(i, rounding.momentum(i) + h * rounding.force(i));
  for (int c = 0; c < dae_.constraintCount(); ++c) {
    disturb(firstMultiplier_ + c,
            c < dae_.holonomicCount() ? rounding.position(c) : rounding.velocity(c) * s_);
  }
  solve(mask);
  for (int i = 0; i < n_; ++i) {
    for (int j = 0; j < s_; ++j) noise[i] = std::max(noise[i], std::abs(residuals_[i][j]));
  }
}

}  // namespace vinculum
