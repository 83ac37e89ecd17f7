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
  std::shared_ptr<struct Translations> translations_;
};

}  // namespace vinculum
