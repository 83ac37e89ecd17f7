#include "core/bvp/guess.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/first_mesh.h"
#include "core/bvp/form.h"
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

// The conditions, and a curve's values of their variables.
std::pair<PointFunction, Vector> conditionsAlong(const Problem& problem, const Curve& curve) {
  std::vector<Expr> symbols;
  Vector values;
  Jet jet = problem.jet();
  for (const auto& [symbol, component, atEnd] : problem.conditions.values) {
    curve(atEnd ? problem.end : problem.start, jet);
    symbols.push_back(symbol);
    values.push_back(jet(component.unknown, component.derivative));
  }
  return {PointFunction(problem, problem.conditions.equations, symbols), std::move(values)};
}

// Values at the two ends that meet the conditions, as near as possible to `usual`, or to the user's guess.
Vector endValuesFromConditions(const Problem& problem, const Curve& usual) {
  auto [conditions, values] = conditionsAlong(problem, usual);
  for (int iteration = 0; iteration < 10; ++iteration) {
    // In any units, each condition counts alike.
    Matrix gradients = conditions.jacobian(0, values).transposed();
    Vector misses = conditions(0, values);
    for (int c = 0; c < gradients.columns(); ++c) {
      const double steepest = largestMagnitude(gradients.column(c));
      if (steepest == 0) continue;
      misses[c] /= steepest;
      for (double& entry : gradients.column(c)) entry /= steepest;
    }
    const Vector step = leastSquares(gradients.transposed(), misses);
    if (!isFinite(step)) break;
    for (std::size_t v = 0; v < values.size(); ++v) values[v] -= step[v];
  }
  return values;
}

// The functions, with each one that the user did not give moved by a line, to meet the conditions.
std::vector<Expr> meetingConditions(const Problem& problem, std::vector<Expr> functions, Expr fraction) {
  const Curve usual = curveThrough(problem, functions);
  const Vector wanted = endValuesFromConditions(problem, usual);
  std::vector<std::array<std::optional<double>, 2>> shifts(functions.size());
  Jet jet = problem.jet();
  for (std::size_t v = 0; v < wanted.size(); ++v) {
    const auto& [symbol, component, atEnd] = problem.conditions.values[v];
    if (component.derivative > 0 || problem.hasGuess(component.unknown)) continue;
    usual(atEnd ? problem.end : problem.start, jet);
    shifts[component.unknown][atEnd ? 1 : 0] = wanted[v] - jet(component.unknown, 0);
  }
  for (std::size_t i = 0; i < functions.size(); ++i) {
    const double first = shifts[i][0].value_or(shifts[i][1].value_or(0));
    functions[i] += first + (shifts[i][1].value_or(first) - first) * fraction;
  }
  return functions;
}

// Whether each function vanishes, beside what its variables contribute.
bool vanish(PointFunction& functions, double time, const Vector& point) {
  constexpr double rounding = 1e-10;
  Vector terms(functions.size());
  const Vector& partials = functions.partials(time, point);
  const Pattern& pattern = functions.pattern();
  for (std::size_t e = 0; e < partials.size(); ++e)
    terms[pattern.rows[e]] += std::abs(partials[e] * point[pattern.columns[e]]);
  return std::ranges::equal(functions(time, point), terms,
                            [](double value, double size) { return std::abs(value) <= rounding * size; });
}

}  // namespace

Curve typedGuess(const Problem& problem) {
  if (!problem.curves.empty()) return problem.curves.front();
  std::vector<Expr> functions(problem.unknownCount(), problem.graph().constant(0));
  for (int i = 0; i < problem.unknownCount(); ++i) {
    if (problem.hasGuess(i)) functions[i] = problem.guesses[i];
  }
  return curveThrough(problem, functions);
}

bool isMetByGuess(const Problem& problem) {
  if (problem.periodic ||
      std::ranges::none_of(problem.guesses, [](Expr typed) { return static_cast<bool>(typed); }))
    return false;
  const Curve guess = typedGuess(problem);
  const Form form = typedForm(problem);
  PointFunction equations(problem, problem.system.residuals, jetVariables(problem.system.unknowns));
  Jet jet = problem.jet();
  const Vector mesh = firstMesh(problem, guess, 20, {});
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    const double time = std::lerp(mesh[i - 1], mesh[i], 0.618);
    guess(time, jet);
    if (!vanish(equations, time, form.pointOf(jet))) return false;
  }
  auto [conditions, values] = conditionsAlong(problem, guess);
  return vanish(conditions, 0, values);
}

std::vector<Curve> guessesFor(const Problem& problem) {
  if (!problem.curves.empty()) return problem.curves;
  Graph& graph = problem.graph();
  const Expr fraction = (graph.time() - problem.start) / (problem.end - problem.start);
  std::vector<Expr> zero, positive;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    zero.push_back(problem.hasGuess(i) ? problem.guesses[i] : graph.constant(0));
    positive.push_back(problem.hasGuess(i) ? problem.guesses[i]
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
