#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/language/parser.h"

namespace vinculum {

/// Names that are bound while one expression is read: a family's `i`, a curve's `u`.
using Bindings = std::vector<std::pair<std::string, Expr>>;

constexpr long largestFamily = 200'000;
constexpr std::size_t mostOperations = 5'000'000;
constexpr std::size_t mostBuildingSteps = 50'000'000;
/// No equation takes derivatives of a higher order. Most grow fast, so they have a tighter limit of their
/// own.
constexpr int highestUsualOrder = 16;
constexpr std::size_t mostStepsOfHigherOrders = 1'000'000;

/// What the names in formulas mean. Offsets are for the ExpressionError that refuses one.
class Vocabulary {
public:
  virtual ~Vocabulary() = default;

  /// Empty when the name is known but has yet to be built.
  virtual Expr find(const std::string& name, std::size_t offset) = 0;
  virtual Expr multiplier(const std::string& name, std::size_t offset) = 0;
  /// The argument is empty if there were several.
  virtual Expr call(const std::string& name, Expr argument, std::size_t offset) = 0;
  /// The value of an expression of parameters that is used as an index.
  virtual double indexValue(Expr fixed) = 0;
  /// Whether a condition on parameters holds, if those can no longer change.
  virtual std::optional<bool> settled(Expr fixed) = 0;

  /// Counts work against the limit for one scene.
  void spend(std::size_t steps, std::size_t offset);
  /// A whole number for an index or the end of a range.
  long index(Expr value, std::size_t offset);

  /// The derivative in time, counted against the limits.
  Expr derivative(Expr function, std::size_t offset);

  std::vector<Expr> differentiated;  // all that der() was taken of, lone variables aside

private:
  std::size_t spent_ = 0, spentOnHigherOrders_ = 0;
  std::vector<std::uint8_t> orders_;  // by id: the order of the derivative that made the node, else 0
};

/// Turns a formula into an expression. It pauses at a name that has yet to be built, so that a chain of
/// definitions of any length needs no recursion. The formula must outlive it.
class FormulaBuilder {
public:
  FormulaBuilder(Graph& graph, const Formula& formula, Bindings bindings = {})
      : graph_(&graph), formula_(&formula), bindings_(std::move(bindings)) {}

  /// The result; or empty when Vocabulary::find was, and then call again. Throws ExpressionError.
  Expr resume(Vocabulary& vocabulary);

private:
  bool pushName(const Formula::Step& step, Vocabulary& vocabulary);
  void execute(const Formula::Step& step, Vocabulary& vocabulary);
  void operate(const Formula::Step& step);
  void beginSum(const Formula::Step& step, Vocabulary& vocabulary);
  void addTerm(const Formula::Step& step);
  Expr pop();

  Graph* graph_;
  const Formula* formula_;
  Bindings bindings_;
  std::size_t next_ = 0;
  std::vector<Expr> stack_;
  std::vector<long> lastIndices_;              // of the open sums
  std::vector<std::optional<bool>> branches_;  // of the open ifs
};

/// A name with the indices in place of its '#'s.
std::string withIndices(std::string_view pattern, const std::vector<long>& indices);

/// Refuses a range with too many members.
void checkRange(long first, long last, std::size_t offset);

}  // namespace vinculum
