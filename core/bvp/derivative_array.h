#pragma once

#include <optional>
#include <vector>

#include "core/bvp/form.h"

namespace vinculum::bvp {

/// The index of a system, and how its first-order form splits into free and constrained parts.
struct Structure {
  int index = 0, differential = 0, algebraic = 0;
};

/// The equations of a first-order form and as many of their time derivatives as reveal every hidden
/// constraint (Kunkel and Mehrmann, "Differential-algebraic equations", chapter 3). A nonlinear system is
/// judged by its linearisation along a generic curve.
class DerivativeArray {
public:
  /// Throws Unsuitable if no number of derivatives determines the unknowns.
  DerivativeArray(const Problem& problem, const Form& firstOrder, const Curve& guess);

  const Structure& structure() const { return structure_; }

  /// byRate x' + byState x + constant = 0, of index 1: the differential rows, then the algebraic ones.
  struct Regular {
    Matrix byRate, byState;
    std::vector<double> constant;
  };
  /// For a linear system; valid until the next call. Null where the structure differs or is not finite.
  const Regular* regularAt(double time);

private:
  bool findStructure(const Matrix& jacobian);
  bool regularise(const Matrix& jacobian);

  int size_;
  int level_ = 0;  // how often the equations are differentiated
  Structure structure_;
  std::optional<PointFunction> array_;  // of x, x', ..., x^(level + 1)

  std::vector<double> regularised_;  // the partials that the following belong to
  Matrix combinations_;              // Z1' and Z2', of the array's rows
  Regular regular_;
};

}  // namespace vinculum::bvp
