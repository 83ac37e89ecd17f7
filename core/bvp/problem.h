#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/collocation/element.h"
#include "core/collocation/variants.h"

namespace vinculum::bvp {

using Vector = std::vector<double>;

/// Each unknown and its derivatives at one time. Those that nobody has set are 0.
class Jet {
public:
  Jet(int unknowns, int depth) : stride_(depth + 1), values_(static_cast<std::size_t>(unknowns) * stride_) {}

  int unknowns() const { return static_cast<int>(values_.size()) / stride_; }
  int depth() const { return stride_ - 1; }
  double& operator()(int unknown, int derivative) { return values_[unknown * stride_ + derivative]; }
  double operator()(int unknown, int derivative) const { return values_[unknown * stride_ + derivative]; }

private:
  int stride_;
  std::vector<double> values_;
};

using Curve = std::function<void(double time, Jet& jet)>;

/// One derivative of one of the problem's unknowns.
struct Component {
  int unknown = -1, derivative = 0;

  bool operator==(const Component&) const = default;
};

/// Equations in the values at the two ends of the interval.
struct Conditions {
  struct Value {
    Expr symbol;
    Component component;
    bool atEnd = false;
  };

  std::vector<Expr> equations;
  std::vector<Value> values;

  /// The variable that stands for a value, made on first use.
  Expr symbol(Graph& graph, Component component, bool atEnd);
  /// The highest derivative of an unknown that appears, or -1.
  int depth(int unknown) const;
};

/// After one period an unknown is sign * itself + offset: an angle may gain a turn, a quaternion a sign.
struct Winding {
  double sign = 1, offset = 0;
};

struct Problem {
  ImplicitSystem system;  // as many residuals as unknowns
  std::vector<double> parameters;
  double start = 0, end = 1;
  Conditions conditions;
  bool periodic = false;          // in addition to the conditions
  std::vector<Winding> windings;  // by unknown, or none

  std::vector<Expr> guesses;  // functions of time by unknown, some of them empty; or none
  std::vector<Curve> curves;  // when there are any, they are the guesses

  /// Positions are projected along the constraint forces, not along the constraints' gradients.
  bool projectAlongForces = false;
  /// The algebraic unknowns follow from the state, so the tolerance need not apply to them.
  bool toleranceOnStateOnly = false;
  /// If the solutions form a family, one is returned with a warning, instead of an error.
  bool acceptsFamily = false;

  /// A solution below 1e-13 of this is zero, but for rounding. When it is 0, the guess decides.
  double usualSize = 0;

  Graph& graph() const { return system.unknowns.front().variable.graph(); }
  int unknownCount() const { return static_cast<int>(system.unknowns.size()); }
  bool hasGuess(int unknown) const { return !guesses.empty() && guesses[unknown]; }
  /// Zeros, deep enough for every method.
  Jet jet() const;
  /// All conditions are at the start.
  bool isInitialValueProblem() const;
  /// There are some, and all are at the end.
  bool isFinalValueProblem() const;
};

enum class Method { Auto, Gauss, Radau, RegularizedRadau, LeastSquares, Interior };
enum class Points { Gauss, Equidistant };
enum class Functional { C, I, R };
enum class Continuity { Elimination, Weighting, DeferredCorrection };

inline const std::vector<std::string_view> methodNames{
    "auto", "gauss", "radau", "regularized-radau", "least-squares", "interior"};

/// Every number is greater than 0.
struct Options {
  Method method = Method::Auto;
  std::optional<int> stages;
  std::optional<int> intervals;  // of a uniform mesh; excludes tolerance
  /// Estimated error <= tolerance * the size of each unknown. When neither this nor intervals is given, 1e-9
  /// is tried for, and a warning says if rounding errors allowed less.
  std::optional<double> tolerance;
  int maxIntervals = 20000;

  // Of gauss and radau.
  Projection projection = Projection::Full;
  Reformulation reformulation = Reformulation::Direct;
  std::optional<double> baumgarte;  // the rate of decay; by default, 1 over the interval's length

  // Of interior and least-squares.
  Points points = Points::Gauss;

  // Of least-squares.
  std::optional<int> nodes;
  Functional functional = Functional::R;
  Continuity continuity = Continuity::Elimination;
  std::optional<double> continuityWeight;  // ω
  double boundaryWeight = 1;               // α
};

inline bool isTimeOrParameter(Expr variable) {
  return variable.isFixed() || variable == variable.graph().time();
}

/// Whether the functions are affine in the variables.
bool isLinear(std::span<const Expr> functions, std::span<const Expr> variables);

/// x, ..., x^(m) of the first unknown, then of the next.
std::vector<Expr> jetVariables(std::span<const Unknown> unknowns);

/// end - start of a component, with its winding.
Expr periodicGap(const Problem& problem, Conditions& conditions, Component component);

}  // namespace vinculum::bvp
