#include "core/tape/machine_code.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstring>

// Debian's asmjit cannot go into a shared library, and the few forms needed here are short to encode.
// See Intel's Software Developer's Manual, volume 2, section 2.3.

namespace vinculum {
namespace {

constexpr std::size_t mostBytesEach = 96;
constexpr int signMask = 15;  // the register that holds -0.0

/// An opcode of the VEX maps 0F or, for fused operations, 0F38.
struct Opcode {
  std::uint8_t byte;
  bool fused = false;
};
constexpr Opcode load{0x28};
constexpr Opcode store{0x29};

bool isArithmetic(Code code) {
  return code == Code::Copy || code == Code::Negate || code == Code::Sqrt ||
         (code >= Code::Add && code <= Code::Divide) || code >= Code::MultiplyAdd;
}

Opcode opcodeOf(Code code) {
  switch (code) {
    case Code::Negate: return {0x57};
    case Code::Sqrt: return {0x51};
    case Code::Add: return {0x58};
    case Code::Subtract: return {0x5C};
    case Code::Multiply: return {0x59};
    case Code::Divide: return {0x5E};
    case Code::MultiplyAdd: return {0xB8, true};
    case Code::MultiplySubtract: return {0xBA, true};
    case Code::SubtractProduct: return {0xBC, true};
    default: return load;
  }
}

/// Every result is stored, and also stays in a register until that is the least recently used. A value takes
/// `parts` registers of four lanes, and rbx points to the slots.
class Assembler {
public:
  Assembler(std::uint8_t* buffer, int parts) : at_(buffer), parts_(parts), places_(signMask / parts) {
    bytes({0xF3, 0x0F, 0x1E, 0xFA, 0x53, 0x48, 0x89, 0xFB});  // endbr64; push rbx; mov rbx, rdi
    forget();
  }

  void arithmetic(const Instruction& instruction) {
    ++clock_;
    const Opcode opcode = opcodeOf(instruction.code);
    if (instruction.code == Code::Negate && !hasSignMask_) {
      bytes({0xC4, 0x41, 0x05, 0x76, 0xFF, 0xC4, 0xC1, 0x05, 0x73, 0xF7, 63});  // vpcmpeqd, vpsllq on ymm15
      hasSignMask_ = true;
    }
    const bool unary = instruction.code < Code::Add;
    const Operand last = find(unary ? instruction.a : instruction.b);
    const Operand addend = opcode.fused ? find(instruction.c) : Operand();
    const int first = unary ? -1 : inRegister(instruction.a);
    const int result = vacate();
    for (int part = 0; part < parts_; ++part) {
      if (opcode.fused) emit(load, result, 0, addend, part);
      emit(opcode, result,
           !unary                             ? first * parts_ + part
           : instruction.code == Code::Negate ? signMask
                                              : 0,
           last, part);
      emit(store, result, 0, {-1, instruction.result}, part);
    }
    std::replace(held_.begin(), held_.end(), instruction.result, nothing);
    held_[result] = instruction.result;
  }

  void call(const void* function, const Instruction* program) {
    bytes({0x48, 0xBF});  // mov rdi, program
    value(program);
    bytes({0x48, 0x89, 0xDE, 0x48, 0xB8});  // mov rsi, rbx; mov rax, function
    value(function);
    bytes({0xFF, 0xD0});  // call rax
    forget();
  }

  void finish() { bytes({0xC5, 0xF8, 0x77, 0x5B, 0xC3}); }  // vzeroupper; pop rbx; ret

private:
  static constexpr std::uint32_t nothing = ~0U;

  /// A place among the registers, or -1 for a slot in memory.
  struct Operand {
    int place = -1;
    std::uint32_t offset = 0;
  };

  void forget() {
    held_.fill(nothing);
    hasSignMask_ = false;
  }

  Operand find(std::uint32_t offset) {
    for (int place = 0; place < places_; ++place) {
      if (held_[place] != offset) continue;
      used_[place] = clock_;
      return {place, offset};
    }
    return {-1, offset};
  }

  int vacate() {
    const auto place =
        static_cast<int>(std::min_element(used_.begin(), used_.begin() + places_) - used_.begin());
    used_[place] = clock_;
    held_[place] = nothing;
    return place;
  }

  int inRegister(std::uint32_t offset) {
    const Operand operand = find(offset);
    if (operand.place >= 0) return operand.place;
    const int place = vacate();
    for (int part = 0; part < parts_; ++part) emit(load, place, 0, operand, part);
    held_[place] = offset;
    return place;
  }

  void emit(Opcode opcode, int place, int second, Operand operand, int part) {
    const int target = place * parts_ + part;
    const int source = operand.place >= 0 ? operand.place * parts_ + part : 3;  // rbx
    const int notHigh = target < 8 ? 0x80 : 0;
    const int tail = (~second & 15) << 3 | 0b101;  // 256 bits, of doubles
    if (opcode.fused || source >= 8) {
      bytes({0xC4, notHigh | 0x40 | (source < 8 ? 0x20 : 0) | (opcode.fused ? 2 : 1),
             (opcode.fused ? 0x80 : 0) | tail});
    } else {
      bytes({0xC5, notHigh | tail});
    }
    bytes({opcode.byte, (operand.place >= 0 ? 0xC0 : 0x80) | (target & 7) << 3 | (source & 7)});
    if (operand.place < 0) value(operand.offset + 32 * static_cast<std::uint32_t>(part));
  }

  void bytes(std::initializer_list<int> list) {
    for (const int byte : list) *at_++ = static_cast<std::uint8_t>(byte);
  }
  template <typename T>
  void value(T number) {
    std::memcpy(at_, &number, sizeof number);
    at_ += sizeof number;
  }

  std::uint8_t* at_;
  const int parts_, places_;
  std::array<std::uint32_t, signMask> held_{};
  std::array<std::size_t, signMask> used_{};
  std::size_t clock_ = 0;
  bool hasSignMask_ = false;
};

}  // namespace

MachineCode::~MachineCode() {
  if (memory_ != nullptr) munmap(memory_, size_);
}

MachineCode::Function MachineCode::translate(std::span<const Instruction> code, const KernelSet& kernels,
                                             int lanes) {
  const auto isFar = [](const Instruction& one) {
    return std::max({one.result, one.a, one.b, one.c}) >= 1U << 30U;
  };
  if (!kernels.hasAvx2 || std::any_of(code.begin(), code.end(), isFar)) return nullptr;

  // The interpreter's short programs come first, then the code. Pages that are never touched cost nothing.
  const auto interpreted =
      std::count_if(code.begin(), code.end(), [](const auto& one) { return !isArithmetic(one.code); });
  const std::size_t programBytes = (2 * interpreted * sizeof(Instruction) + 63) / 64 * 64;
  size_ = programBytes + (code.size() + 1) * mostBytesEach;
  void* const memory = mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return nullptr;
  memory_ = memory;

  auto* program = static_cast<Instruction*>(memory);
  std::uint8_t* const entry = static_cast<std::uint8_t*>(memory) + programBytes;
  Assembler assembler(entry, lanes <= laneCount / 2 ? 1 : 2);
  for (const Instruction* next = code.data(); next->code != Code::Stop;) {
    if (isArithmetic(next->code)) {
      assembler.arithmetic(*next++);
      continue;
    }
    assembler.call(reinterpret_cast<const void*>(kernels.forLanes(lanes).run), program);
    while (next->code != Code::Stop && !isArithmetic(next->code)) *program++ = *next++;
    *program++ = {};
  }
  assembler.finish();
  return mprotect(memory, size_, PROT_READ | PROT_EXEC) == 0 ? reinterpret_cast<Function>(entry) : nullptr;
}

}  // namespace vinculum
