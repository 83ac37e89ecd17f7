#pragma once

#include <stdexcept>
#include <vector>

#include "core/bvp/point_function.h"
#include "core/collocation/reformulation.h"

namespace vinculum::bvp {

/// Why a method does not apply to a problem, as a clause in the user's terms.
struct Unsuitable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The problem's equations, rewritten for one method.
struct Form {
  ImplicitSystem system;
  std::vector<Component> sources;  // what each unknown stands for

  /// What each of the jetVariables stands for.
  std::vector<Component> components() const;
  /// Where each unknown's highest derivative is among the jetVariables.
  std::vector<int> highestColumns() const;
  /// Where the lower derivatives are.
  std::vector<int> stateColumns() const;
  /// The values of the jetVariables.
  std::vector<double> pointOf(const Jet& jet) const;
};

Form typedForm(const Problem& problem);
/// Every value that a condition names becomes an unknown of order 1.
Form firstOrderForm(const Problem& problem);
/// Gives the algebraic unknowns order 1, and so a continuous approximation.
Form madeContinuous(Form form);

/// Tells the constraints, which hold neither a highest derivative nor an algebraic unknown, from the rest.
ConstrainedSystem splitConstraints(const ImplicitSystem& system);

/// A time and a point with no special property, at which ranks are decided.
struct GenericPoint {
  double time = 0;
  std::vector<double> values;
};
/// Near the guess, where the function and its Jacobian are finite; `components` names the function's
/// variables. Throws Error(Failure::Numerics) if there seems to be no such point.
GenericPoint genericPoint(const Problem& problem, const Curve& guess, PointFunction& function,
                          std::span<const Component> components);

Matrix pickColumns(const Matrix& a, std::span<const int> columns);

}  // namespace vinculum::bvp
