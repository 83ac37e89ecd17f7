#include "core/tape/tape.h"

#include <limits>
#include <stdexcept>

#include "core/symbolic/subgraph.h"
#include "core/tape/translations.h"

namespace vinculum {
namespace {

constexpr std::uint32_t noSlot = std::numeric_limits<std::uint32_t>::max();

static_assert(static_cast<int>(Op::Negate) == static_cast<int>(Code::Negate) &&
              static_cast<int>(Op::Select) == static_cast<int>(Code::Select));

std::vector<Expr> flattened(const std::vector<std::vector<Expr>>& sections) {
  std::vector<Expr> all;
  for (const auto& section : sections) all.insert(all.end(), section.begin(), section.end());
  return all;
}

std::uint32_t offsetOf(std::uint32_t slot) {
  return slot * static_cast<std::uint32_t>(sizeof(Lanes));
}

}  // namespace

/// Registers are laid out as inputs, the outputs of each section, fixed values, and reused temporaries.
class TapeCompiler {
public:
  TapeCompiler(Tape& tape, std::span<const Expr> parameters, std::span<const Expr> inputs,
               const std::vector<std::vector<Expr>>& sections)
      : tape_(tape),
        nodes_(flattened(sections)),
        slots_(nodes_.size(), noSlot),
        uses_(nodes_.size(), 0),
        varies_(nodes_.size(), false),
        fragile_(nodes_.size(), false) {
    tape_.inputCount_ = inputs.size();
    for (const Expr input : inputs) {
      const std::uint32_t slot = tape_.slotCount_++;
      if (const int at = nodes_.position(input); at >= 0) {
        slots_[at] = slot;
        varies_[at] = true;
      }
    }
    for (const auto& outputs : sections) {
      tape_.sections_.push_back({{}, tape_.slotCount_, static_cast<std::uint32_t>(outputs.size())});
      tape_.slotCount_ += static_cast<std::uint32_t>(outputs.size());
    }
    compilePrologue(parameters);
    for (std::size_t i = 0; i < sections.size(); ++i) compileSection(sections[i], tape_.sections_[i]);
    tape_.prologue_.emplace_back();
    std::vector<Expr> variables(inputs.begin(), inputs.end());
    for (const Tape::ParameterSlot use : tape_.parameters_) variables.push_back(parameters[use.parameter]);
    tape_.fragile_ = FlatExpressions(fragileOutputs_, variables);
  }

private:
  /// An instruction whose operands are still positions in nodes_.
  struct Operation {
    Code code = Code::Stop;
    int count = 0;
    std::array<int, 3> operands{};
  };

  Operation plain(int at) const {
    const Expr node = nodes_[at];
    Operation operation{static_cast<Code>(node.op()), operandCount(node.op())};
    for (int i = 0; i < operation.count; ++i) operation.operands[i] = nodes_.position(node.operand(i));
    return operation;
  }

  /// Takes a product that nothing else uses into the sum that does.
  Operation fused(int at) const {
    const Operation sum = plain(at);
    if (sum.code != Code::Add && sum.code != Code::Subtract) return sum;
    for (const int side : {1, 0}) {
      const int term = sum.operands[side];
      if (nodes_[term].op() != Op::Multiply || !varies_[term] || uses_[term] != 1 || slots_[term] != noSlot)
        continue;
      const Operation product = plain(term);
      const Code difference = side == 0 ? Code::MultiplySubtract : Code::SubtractProduct;
      return {sum.code == Code::Add ? Code::MultiplyAdd : difference,
              3,
              {product.operands[0], product.operands[1], sum.operands[1 - side]}};
    }
    return sum;
  }

  Instruction instruction(const Operation& operation, std::uint32_t result) const {
    const auto offset = [&](int i) {
      return i < operation.count ? offsetOf(slots_[operation.operands[i]]) : 0;
    };
    return {operation.code, offsetOf(result), offset(0), offset(1), offset(2)};
  }

  bool isFragile(const Operation& operation) const {
    const auto [code, count, operands] = operation;
    if (code == Code::Divide ? varies_[operands[1]] : code == Code::Power || code == Code::Log) return true;
    return std::any_of(operands.begin(), operands.begin() + count, [&](int at) { return fragile_[at]; });
  }

  void addToFragileSum(Tape::Section& section, int at, std::uint32_t slot) {
    fragileOutputs_.push_back(nodes_[at]);
    section.fragileSlots.push_back(slot);
    const std::uint32_t before = section.fragileSum;
    if (section.fragileSlots.size() == 1) {
      section.fragileSum = slot;
      return;
    }
    if (section.fragileSlots.size() == 2) section.fragileSum = tape_.slotCount_++;
    section.code.push_back({Code::Add, offsetOf(section.fragileSum), offsetOf(before), offsetOf(slot), 0});
  }

  void compilePrologue(std::span<const Expr> parameters) {
    for (std::uint32_t i = 0; i < parameters.size(); ++i) {
      const int at = nodes_.position(parameters[i]);
      if (at < 0 || slots_[at] != noSlot) continue;
      slots_[at] = tape_.slotCount_++;
      tape_.parameters_.push_back({slots_[at], i});
    }
    for (int at = 0; at < nodes_.size(); ++at) {
      if (slots_[at] != noSlot) continue;
      const Expr node = nodes_[at];
      if (node.op() == Op::Variable) {
        throw std::logic_error("a tape has no value for '" + node.graph().info(node).name + "'");
      }
      const Operation operation = plain(at);
      for (int i = 0; i < operation.count; ++i) varies_[at] = varies_[at] || varies_[operation.operands[i]];
      fragile_[at] = varies_[at] && isFragile(operation);
      if (varies_[at]) continue;
      slots_[at] = tape_.slotCount_++;
      if (node.isConstant()) {
        tape_.constants_.push_back({slots_[at], node.value()});
      } else {
        tape_.prologue_.push_back(instruction(operation, slots_[at]));
      }
    }
  }

  /// Counts the uses of the nodes that the outputs need, and returns those nodes.
  std::vector<int> countUses(const std::vector<Expr>& outputs) {
    std::vector<int> needed;
    const auto use = [&](int at) {
      if (slots_[at] == noSlot && uses_[at]++ == 0) needed.push_back(at);
    };
    for (const Expr output : outputs) use(nodes_.position(output));
    for (std::size_t next = 0; next < needed.size(); ++next) {
      const Operation operation = plain(needed[next]);
      for (int i = 0; i < operation.count; ++i) use(operation.operands[i]);
    }
    return needed;
  }

  void compileSection(const std::vector<Expr>& outputs, Tape::Section& section) {
    const std::vector<int> needed = countUses(outputs);
    section.firstFragile = static_cast<int>(fragileOutputs_.size());
    homes_.assign(nodes_.size(), noSlot);
    for (std::uint32_t i = section.outputCount; i-- > 0;)
      homes_[nodes_.position(outputs[i])] = section.firstOutput + i;
    for (std::uint32_t i = 0; i < section.outputCount; ++i) {
      const int at = nodes_.position(outputs[i]);
      compute(at, section.code);
      const std::uint32_t slot = section.firstOutput + i;
      auto& code = varies_[at] ? section.code : tape_.prologue_;
      if (slots_[at] != slot) code.push_back(instruction({Code::Copy, 1, {at}}, slot));
      if (fragile_[at]) addToFragileSum(section, at, slot);
    }
    section.code.emplace_back();
    section.code.shrink_to_fit();
    for (const int at : needed) {
      slots_[at] = noSlot;
      uses_[at] = 0;
    }
  }

  /// Depth first, so that temporaries die young and stay in the cache.
  void compute(int root, std::vector<Instruction>& code) {
    stack_.assign(1, {root, {}});
    while (!stack_.empty()) {
      const int at = stack_.back().first;
      if (slots_[at] != noSlot) {
        stack_.pop_back();
        continue;
      }
      if (stack_.back().second.code == Code::Stop) {
        const Operation operation = stack_.back().second = fused(at);
        // A long sum's running total comes first, or all its terms would be alive at once.
        for (int i = 0; i < operation.count; ++i) {
          stack_.emplace_back(operation.operands[operation.count == 3 ? i : operation.count - 1 - i],
                              Operation());
        }
        continue;
      }
      const Operation operation = stack_.back().second;
      for (int i = 0; i < operation.count; ++i) release(operation.operands[i]);
      slots_[at] = homes_[at] != noSlot ? homes_[at] : temporary();
      code.push_back(instruction(operation, slots_[at]));
    }
  }

  void release(int at) {
    if (uses_[at] > 0 && --uses_[at] == 0) free_.push_back(slots_[at]);
  }

  std::uint32_t temporary() {
    if (free_.empty()) return tape_.slotCount_++;
    const std::uint32_t slot = free_.back();
    free_.pop_back();
    return slot;
  }

  Tape& tape_;
  Subgraph nodes_;
  std::vector<std::uint32_t> slots_;
  std::vector<std::uint32_t> homes_;  // the output register that a node is computed into
  std::vector<int> uses_;             // still to come in this section; an output's never run out
  std::vector<bool> varies_, fragile_;
  std::vector<Expr> fragileOutputs_;
  std::vector<std::uint32_t> free_;
  std::vector<std::pair<int, Operation>> stack_;
};

Tape::Tape(std::span<const Expr> parameters, std::span<const Expr> inputs,
           const std::vector<std::vector<Expr>>& sections, std::size_t firstOfSlopes) {
  const TapeCompiler compiler(*this, parameters, inputs, sections);
  for (std::size_t i = firstOfSlopes; i < sections_.size(); ++i) sections_[i].holdsSlopes = true;
  translations_ = std::make_shared<Translations>(sections.size());
  if (slotCount_ >= noSlot / sizeof(Lanes)) throw std::length_error("the equations are too large to compile");
}

}  // namespace vinculum
