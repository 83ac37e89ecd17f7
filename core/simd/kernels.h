#pragma once

#include <cstdint>

#include "core/simd/lanes.h"

namespace vinculum {

// clang-format off
enum class Code : std::uint32_t {
  Stop, Copy,
  Negate, Sqrt, Abs, Sign, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Exp, Log, Erf,
  Add, Subtract, Multiply, Divide, Power, Atan2, Min, Max, Less, LessEqual, Select,
  MultiplyAdd,       // a*b + c
  MultiplySubtract,  // a*b - c
  SubtractProduct,   // c - a*b
};
// clang-format on

/// Operands are the offsets of registers, in bytes.
struct Instruction {
  Code code = Code::Stop;
  std::uint32_t result = 0, a = 0, b = 0, c = 0;
};

/// base[i] + addendScale * addend[i] + scale * (first * x[i] + second * y[i]); null terms are left out.
struct Combination {
  const LaneMatrix* first = nullptr;
  const Lanes* x = nullptr;
  const LaneMatrix* second = nullptr;
  const Lanes* y = nullptr;
  double scale = 1;
  const double* base = nullptr;
  const Lanes* addend = nullptr;
  double addendScale = 1;
};

/// An entry of a sparse matrix: its place, and the index of its value.
struct SparseEntry {
  int row, column, value;
};

/// The course of an LU factorisation without pivoting, on a symmetric pattern. See LaneLu.
struct LuPlan {
  struct Pivot {
    int index;                        // the row and column of this step
    int inputEnd, lowerEnd, linkEnd;  // each range begins where that of the step before ends
  };
  /// The pair of places (pivot, other) in U and (other, pivot) in L.
  struct Link {
    int pivot, other;
  };
  /// A place in a row of L: its link, and its column's step with the range of that step's links.
  struct Lower {
    int link, step, linkBegin, linkEnd;
  };

  int size = 0, primalCount = 0, linkCount = 0;
  const Pivot* pivots = nullptr;
  const SparseEntry* inputs = nullptr;
  const Link* links = nullptr;
  const Lower* lowers = nullptr;
};

struct LuStorage {
  Lanes *lower, *upper;  // by link
  Lanes* inverse;        // by step
  Lanes* work;           // by row; zero between calls
};

struct LuOptions {
  /// For each constraint, 1 to keep it and 0 to leave out its row and column. Null keeps all.
  const Lanes* mask = nullptr;
  /// A constraint is also left out if its pivot is less than this part of the terms that cancelled in it.
  double dropBelow = 1e-14;
  /// Levenberg and Marquardt's damping of the constraints, relative to the same.
  double damping = 0;
  /// If not null, these get for each row the pivot, and the size of the terms that made it.
  Lanes* pivots = nullptr;
  Lanes* sizes = nullptr;
};

/// The loops that work on lanes, for one instruction set and one width.
struct Kernels {
  void (*run)(const Instruction* code, Lanes* slots);
  /// The result may be one of the arguments.
  void (*combine)(const Combination& terms, Lanes* result, int count);
  /// result = base + scale * x, where a null base is 0.
  void (*addScaled)(Lanes* result, const Lanes* base, double scale, const Lanes* x, int count);
  /// Moves each x up by one lane, with `first` in lane 0.
  void (*shiftIn)(Lanes* result, const double* first, const Lanes* x, int count);
  /// Adds the changes, and returns the largest weighted one, which is NaN if any is.
  double (*addAndMeasure)(Lanes* values, const Lanes* changes, const double* weights, int count);
  /// For each lane, the largest weighted magnitude; NaN if any is.
  Lanes (*largest)(const Lanes* values, const double* weights, int count);
  /// result -= matrix * x
  void (*subtractProduct)(const SparseEntry* entries, int count, const Lanes* values, const Lanes* x,
                          Lanes* result);
  void (*factor)(const LuPlan& plan, const Lanes* values, const LuOptions& options, const LuStorage& storage);
  void (*solve)(const LuPlan& plan, const LuStorage& storage, Lanes* x);
};

struct KernelSet {
  const char* name;  // as VINCULUM_SIMD takes it
  bool hasAvx2;
  Kernels narrow;  // the first four lanes
  Kernels wide;    // all eight

  const Kernels& forLanes(int lanes) const { return lanes <= laneCount / 2 ? narrow : wide; }
};

/// The sets that this processor can run, slowest first; null past the last.
const KernelSet* supportedKernels(int index);
/// The fastest of them, or the one that the environment's VINCULUM_SIMD names. Throws Error(Failure::Input)
/// if that is none of them.
const KernelSet& chosenKernels();

}  // namespace vinculum
