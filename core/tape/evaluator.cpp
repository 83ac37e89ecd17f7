#include "core/tape/evaluator.h"

#include <cmath>
#include <limits>

#include "core/tape/translations.h"

namespace vinculum {

Evaluator::Evaluator(std::shared_ptr<const Tape> tape, std::span<const double> parameters,
                     const KernelSet& kernels)
    : tape_(std::move(tape)), kernels_(&kernels), slots_(tape_->slotCount_ + 1, broadcast(0)) {
  const std::scoped_lock lock(tape_->translations_->mutex);
  for (const auto& entry : tape_->translations_->entries) {
    const Tape::Section& section = tape_->sections_[routes_.size() / 2];
    routes_.push_back({entry.kernels == kernels_ ? entry.function : nullptr,
                       static_cast<int>(30 + 8000 / section.code.size()),
                       section.fragileSlots.empty() ? -1 : static_cast<int>(section.fragileSum)});
  }
  for (const auto& constant : tape_->constants_) slots_[constant.slot] = broadcast(constant.value);
  if (!parameters.empty() || tape_->parameters_.empty()) setParameters(parameters);
}

void Evaluator::interpret(Route& route, int section, int lanes) {
  const std::vector<Instruction>& code = tape_->sections_[section].code;
  kernels_->forLanes(lanes).run(code.data(), slots_.data());
  if (route.runsLeft == 0 || --route.runsLeft > 0) return;
  const std::scoped_lock lock(tape_->translations_->mutex);
  auto& entry = tape_->translations_->entries[&route - routes_.data()];
  if (entry.kernels == nullptr && kernels_->hasAvx2) {
    entry.kernels = kernels_;
    entry.function = entry.code.translate(code, *kernels_, lanes);
  }
  if (entry.kernels == kernels_) route.translated = entry.function;
}

void Evaluator::takeLimits(int section, int lanes) {
  const Tape::Section& own = tape_->sections_[section];
  singular_.resize(tape_->sections_.size());
  std::vector<double> point;
  std::vector<int> faulty;
  for (int lane = 0; lane < lanes; ++lane) {
    faulty.clear();
    for (int i = 0; i < std::ssize(own.fragileSlots); ++i) {
      if (!std::isfinite(slots_[own.fragileSlots[i]][lane])) faulty.push_back(own.firstFragile + i);
    }
    if (faulty.empty()) continue;
    point.clear();
    for (std::size_t i = 0; i < tape_->inputCount_; ++i) point.push_back(slots_[i][lane]);
    for (const auto& use : tape_->parameters_) point.push_back(slots_[use.slot][0]);
    const std::vector<PointLimit>& limits =
        singular_[section].limits(tape_->fragile_, faulty, point, tape_->inputCount_);
    for (std::size_t i = 0; i < faulty.size(); ++i) {
      double& output = slots_[own.fragileSlots[faulty[i] - own.firstFragile]][lane];
      if (limits[i].kind == PointLimit::Single)
        output = limits[i].value;
      else if (own.holdsSlopes && limits[i].kind != PointLimit::Ordinary)
        output = 0;
    }
  }
}

void Evaluator::setParameters(std::span<const double> parameters) {
  for (const auto& use : tape_->parameters_) slots_[use.slot] = broadcast(parameters[use.parameter]);
  kernels_->wide.run(tape_->prologue_.data(), slots_.data());
}

// Lane 0 is evaluated as it is; the others get pseudo-random errors, magnified so that rounding does not
// hide them, in every result.
void Evaluator::estimateRounding(int section, std::span<double> errors) {
  constexpr double magnification = 1 << 12;
  constexpr double unit = magnification * std::numeric_limits<double>::epsilon() / 2;
  std::uint64_t random = 0x2545F4914F6CDD1DULL;
  const auto disturb = [&](Lanes& value) {
    random = random * 6364136223846793005ULL + 1442695040888963407ULL;
    for (int lane = 1; lane < laneCount; ++lane) {
      value[lane] += value[lane] * (((random >> (56 + lane)) & 1U) != 0 ? unit : -unit);
    }
  };
  for (std::size_t i = 0; i < tape_->inputCount_; ++i) {
    slots_[i] = broadcast(slots_[i][0]);
    disturb(slots_[i]);
  }
  for (const Instruction& instruction : tape_->sections_[section].code) {
    if (instruction.code == Code::Stop) break;
    const std::array<Instruction, 2> alone{instruction, {}};
    kernels_->wide.run(alone.data(), slots_.data());
    Lanes& result = slots_[instruction.result / sizeof(Lanes)];
    if (instruction.code == Code::Sign || instruction.code == Code::Less ||
        instruction.code == Code::LessEqual) {
      result = broadcast(result[0]);
    } else {
      disturb(result);
    }
  }
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const Lanes& result = outputs(section)[i];
    double error = 0;
    for (int lane = 1; lane < laneCount; ++lane) error = std::max(error, std::abs(result[lane] - result[0]));
    errors[i] = error / magnification;
  }
}

void Evaluator::operator()(std::span<const double> in, std::span<double> out, int section) {
  for (std::size_t i = 0; i < in.size(); ++i) slots_[i] = broadcast(in[i]);
  run(section, 1);
  const Lanes* results = outputs(section);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = results[i][0];
}

}  // namespace vinculum
