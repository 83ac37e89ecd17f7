#include "core/bvp/guess.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/point_function.h"
#include "core/linear/decompositions.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {
namespace {

Curve curveThrough(const Problem& problem, std::vector<Expr> functions) {
  std::vector<Expr> all = functions;
  for (int l = 1; l <= problem.jet().depth(); ++l) {
    functions = timeDerivatives(functions);
    all.insert(all.end(), functions.begin(), functions.end());
  }
  return [function = std::make_shared<PointFunction>(problem, all, std::vector<Expr>(), false)](double time,
                                                                                                Jet& jet) {
    const double* value = (*function)(time).data();
    for (int l = 0; l <= jet.depth(); ++l) {
      for (int i = 0; i < jet.unknowns(); ++i, ++value) jet(i, l) = std::isfinite(*value) ? *value : 0;
    }
  };
}

// Values at the two ends that meet the conditions, as near as possible to `usual`, or to the user's guess.
Vector endValuesFromConditions(const Problem& problem, const Curve& usual) {
  std::vector<Expr> symbols;
  Vector values;
  Jet jet = problem.jet();
  for (const auto& [symbol, component, atEnd] : problem.conditions.values) {
    usual(atEnd ? problem.end : problem.start, jet);
    symbols.push_back(symbol);
    values.push_back(jet(component.unknown, component.derivative));
  }
  PointFunction conditions(problem, problem.conditions.equations, symbols);
  for (int iteration = 0; iteration < 10; ++iteration) {
    const Vector step = leastSquares(conditions.jacobian(0, values), conditions(0, values));
    if (!isFinite(step)) break;
    for (std::size_t v = 0; v < values.size(); ++v) values[v] -= step[v];
  }
  return values;
}

bool hasGuess(const Problem& problem, int unknown) {
  return !problem.guesses.empty() && problem.guesses[unknown];
}

// The functions, with each one that the user did not give moved by a line, to meet the conditions.
std::vector<Expr> meetingConditions(const Problem& problem, std::vector<Expr> functions, Expr fraction) {
  const Curve usual = curveThrough(problem, functions);
  const Vector wanted = endValuesFromConditions(problem, usual);
  std::vector<std::array<std::optional<double>, 2>> shifts(functions.size());
  Jet jet = problem.jet();
  for (std::size_t v = 0; v < wanted.size(); ++v) {
    const auto& [symbol, component, atEnd] = problem.conditions.values[v];
    if (component.derivative > 0 || hasGuess(problem, component.unknown)) continue;
    usual(atEnd ? problem.end : problem.start, jet);
    shifts[component.unknown][atEnd ? 1 : 0] = wanted[v] - jet(component.unknown, 0);
  }
  for (std::size_t i = 0; i < functions.size(); ++i) {
    const double first = shifts[i][0].value_or(shifts[i][1].value_or(0));
    functions[i] += first + (shifts[i][1].value_or(first) - first) * fraction;
  }
  return functions;
}

}  // namespace

std::vector<Curve> guessesFor(const Problem& problem) {
  if (!problem.curves.empty()) return problem.curves;
  Graph& graph = problem.graph();
  const Expr fraction = (graph.time() - problem.start) / (problem.end - problem.start);
  std::vector<Expr> zero, positive;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    zero.push_back(hasGuess(problem, i) ? problem.guesses[i] : graph.constant(0));
    positive.push_back(hasGuess(problem, i) ? problem.guesses[i]
                                            : 1 + fraction * (1 - fraction) * (1 + fraction / (i + 2)));
  }
  std::vector<std::vector<Expr>> distinct;
  for (const auto& functions : {meetingConditions(problem, zero, fraction), zero,
                                meetingConditions(problem, positive, fraction), positive}) {
    if (std::ranges::find(distinct, functions) == distinct.end()) distinct.push_back(functions);
  }
  std::vector<Curve> curves;
  for (const auto& functions : distinct) curves.push_back(curveThrough(problem, functions));
  return curves;
}

}  // namespace vinculum::bvp
