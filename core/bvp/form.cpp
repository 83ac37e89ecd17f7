#include "core/bvp/form.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "core/error.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {

std::vector<Component> Form::components() const {
  std::vector<Component> result;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (int l = 0; l <= system.unknowns[i].order; ++l) {
      result.push_back({sources[i].unknown, sources[i].derivative + l});
    }
  }
  return result;
}

std::vector<int> Form::highestColumns() const {
  std::vector<int> columns;
  int column = -1;
  for (const Unknown& unknown : system.unknowns) columns.push_back(column += unknown.order + 1);
  return columns;
}

std::vector<int> Form::stateColumns() const {
  std::vector<int> columns;
  const std::vector<int> highest = highestColumns();
  for (std::size_t i = 0; i < highest.size(); ++i) {
    for (int l = system.unknowns[i].order; l > 0; --l) columns.push_back(highest[i] - l);
  }
  return columns;
}

std::vector<double> Form::pointOf(const Jet& jet) const {
  std::vector<double> point;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (int l = 0; l <= system.unknowns[i].order; ++l) {
      point.push_back(jet(sources[i].unknown, sources[i].derivative + l));
    }
  }
  return point;
}

Form typedForm(const Problem& problem) {
  Form form{problem.system, {}};
  for (int i = 0; i < problem.unknownCount(); ++i) form.sources.push_back({i, 0});
  return form;
}

Form firstOrderForm(const Problem& problem) {
  Graph& graph = problem.graph();
  Form form{{problem.system.parameters, {}, {}}, {}};
  std::vector<Expr> from, to, links;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    const auto [variable, order] = problem.system.unknowns[i];
    const int count = std::max(order, problem.conditions.depth(i) + 1);
    form.system.unknowns.push_back({variable, std::min(count, 1)});
    form.sources.push_back({i, 0});
    Expr derivative = variable;
    for (int l = 1; l <= count; ++l) {
      from.push_back(derivative = graph.rate(derivative));
      to.push_back(graph.rate(form.system.unknowns.back().variable));
      if (l == count) break;
      const Expr added = graph.variable(graph.info(variable).name + std::string(l, '\''));
      links.push_back(to.back() - added);
      to.back() = added;
      form.system.unknowns.push_back({added, 1});
      form.sources.push_back({i, l});
    }
  }
  form.system.residuals = substitute(problem.system.residuals, from, to);
  form.system.residuals.insert(form.system.residuals.end(), links.begin(), links.end());
  return form;
}

Form madeContinuous(Form form) {
  for (Unknown& unknown : form.system.unknowns) unknown.order = std::max(unknown.order, 1);
  return form;
}

ConstrainedSystem splitConstraints(const ImplicitSystem& system) {
  std::unordered_map<std::uint32_t, bool> couldBeKnown;  // by the id of each highest derivative
  const std::vector<Expr> highest = highestDerivatives(system.unknowns);
  for (std::size_t i = 0; i < highest.size(); ++i)
    couldBeKnown[highest[i].id()] = system.unknowns[i].order > 0;

  ConstrainedSystem result{{system.parameters, system.unknowns, {}}, {}, {}, {}};
  for (const Expr residual : system.residuals) {
    std::vector<Expr> held = variablesOf(residual);
    std::erase_if(held, [&](Expr variable) { return !couldBeKnown.contains(variable.id()); });
    (held.empty() ? result.constraints : result.dynamics.residuals).push_back(residual);
    if (held.size() != 1 || !couldBeKnown[held[0].id()] || !isLinear({&residual, 1}, held)) continue;
    couldBeKnown[held[0].id()] = false;
    const Expr zero = residual.graph().constant(0);
    result.knownRates.push_back(held[0]);
    result.knownValues.push_back(-substitute(residual, held, {&zero, 1}) / gradient(residual, held)[0]);
  }
  return result;
}

GenericPoint genericPoint(const Problem& problem, const Curve& guess, PointFunction& function,
                          std::span<const Component> components) {
  // Squares times the golden ratio, less their whole part, are irregular and the same on every machine.
  double count = 0;
  const auto irregular = [&] {
    ++count;
    return 0.3 + 0.6 * std::fmod(count * count * 0.6180339887498949, 1.0);
  };
  Jet jet = problem.jet();
  // The last are for unknowns whose own scale is tiny.
  for (const double distance :
       {0.1, 0.1, 0.01, 1.0, -0.1, 1e-4, 3.0, -1.0, 1e-7, 30.0, 1e-10, 1e-20, 1e-30, 1e-50}) {
    GenericPoint point{problem.start + irregular() * (problem.end - problem.start), {}};
    guess(point.time, jet);
    for (const auto [unknown, derivative] : components) {
      const double value = derivative <= jet.depth() ? jet(unknown, derivative) : 0;
      point.values.push_back(value + distance * irregular() * (1 + std::abs(value)));
    }
    if (isFinite(function(point.time, point.values)) &&
        isFinite(function.partials(point.time, point.values))) {
      return point;
    }
  }
  throw Error(
      Failure::Numerics,
      "the equations are not finite at the guess or near it; look for a division by zero, the root or "
      "logarithm of a negative number, or an overflow (write 1/cosh(x)^2 as 1 - tanh(x)^2), and give each "
      "unknown a `guess` where they are defined");
}

Matrix pickColumns(const Matrix& a, std::span<const int> columns) {
  Matrix result(a.rows(), static_cast<int>(columns.size()));
  for (int j = 0; j < result.columns(); ++j)
    std::ranges::copy(a.column(columns[j]), result.column(j).begin());
  return result;
}

}  // namespace vinculum::bvp
