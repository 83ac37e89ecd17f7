#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/simd/kernels.h"
#include "core/symbolic/flat_expressions.h"

namespace vinculum {

/// Expressions flattened to register instructions that work on all lanes at once. Immutable, independent of
/// its graph, and shared between threads. Each section is a list of outputs that is evaluated on its own;
/// whatever depends on parameters alone is computed once, when they are set.
///
/// An output that comes out as 0/0 or 0·∞ where it has a limit, as |v| v written with a root has at rest, is
/// given that limit. One that has none stays NaN.
class Tape {
public:
  /// Throws std::logic_error if an output uses a variable that is neither a parameter nor an input. The
  /// sections from `firstOfSlopes` on are matrices for Newton's method. In those an entry with no limit, such
  /// as the slope of sqrt(x) at 0, is 0: that lets the iteration leave the point, and does not change its
  /// solution.
  Tape(std::span<const Expr> parameters, std::span<const Expr> inputs,
       const std::vector<std::vector<Expr>>& sections, std::size_t firstOfSlopes = SIZE_MAX);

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
    /// The outputs that hold a quotient, power or logarithm, and so may be singular. They follow one another
    /// in `fragile_`. The code leaves their sum in a slot, so that one look tells that all is well.
    std::vector<std::uint32_t> fragileSlots;
    int firstFragile = 0;
    std::uint32_t fragileSum = 0;
    bool holdsSlopes = false;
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
  FlatExpressions fragile_;  // of the inputs, then the parameters in the order of parameters_
  std::shared_ptr<struct Translations> translations_;
};

}  // namespace vinculum
