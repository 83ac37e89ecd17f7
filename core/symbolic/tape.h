#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/simd/kernels.h"
#include "core/symbolic/graph.h"

namespace vinculum {

/// Expressions flattened to register instructions that work on all lanes at once. Immutable, independent of
/// its graph, and shared between threads. Each section is a list of outputs that is evaluated on its own;
/// whatever depends on parameters alone is computed once, when they are set.
class Tape {
public:
  /// Throws std::logic_error if an output uses a variable that is neither a parameter nor an input.
  Tape(std::span<const Expr> parameters, std::span<const Expr> inputs,
       const std::vector<std::vector<Expr>>& sections);

  std::size_t inputCount() const { return inputCount_; }
  std::size_t outputCount(int section = 0) const { return sections_[section].outputCount; }
  std::size_t instructionCount(int section = 0) const { return sections_[section].code.size(); }

private:
  friend class TapeCompiler;
  friend class Evaluator;

  struct Section {
    std::vector<Instruction> code;
    std::uint32_t firstOutput = 0;
    std::uint32_t outputCount = 0;
  };
  struct Preset {
    std::uint32_t slot;
    double value;
  };
  struct ParameterSlot {
    std::uint32_t slot;
    std::uint32_t parameter;
  };

  std::size_t inputCount_ = 0;
  std::uint32_t slotCount_ = 0;
  std::vector<Preset> constants_;
  std::vector<ParameterSlot> parameters_;
  std::vector<Instruction> prologue_;
  std::vector<Section> sections_;
  struct Translations;
  std::shared_ptr<Translations> translations_;
};

/// The registers of one Tape, for one thread. Evaluation takes nothing from the heap.
class Evaluator {
public:
  explicit Evaluator(std::shared_ptr<const Tape> tape, std::span<const double> parameters = {},
                     const KernelSet& kernels = bestKernels());

  void setParameters(std::span<const double> parameters);

  Lanes* inputs() { return slots_.data(); }
  /// Outputs that do not depend on the inputs are written only once, so never write to these.
  const Lanes* outputs(int section = 0) const {
    return slots_.data() + tape_->sections_[section].firstOutput;
  }

  /// Evaluates at least the first `lanes` lanes.
  void run(int section = 0, int lanes = laneCount) {
    Route& route = routes_[2 * section + (lanes <= laneCount / 2 ? 0 : 1)];
    if (route.translated != nullptr) return route.translated(slots_.data());
    interpret(route, section, lanes);
  }

  /// Estimates how far rounding, of the inputs too, can move each output of a section at the inputs' first
  /// lane. Slow, and leaves the inputs and that section's outputs undefined.
  void estimateRounding(int section, std::span<double> errors);

  /// Evaluates at one point.
  void operator()(std::span<const double> in, std::span<double> out, int section = 0);

private:
  /// A section at one width is interpreted until it has cost about what its translation to machine code does.
  struct Route {
    void (*translated)(Lanes* slots) = nullptr;
    int runsLeft = 0;
  };

  void interpret(Route& route, int section, int lanes);

  std::shared_ptr<const Tape> tape_;
  std::vector<Route> routes_;
  const KernelSet* kernels_;
  std::vector<Lanes> slots_;
};

}  // namespace vinculum
