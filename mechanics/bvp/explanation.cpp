#include "mechanics/bvp/explanation.h"

#include <algorithm>

#include "core/bvp/form.h"
#include "core/printing/printer.h"
#include "mechanics/analysis/derivation_page.h"
#include "mechanics/bvp/equation_scene.h"

namespace vinculum {

std::string explainEquations(const Document& document, const SolveRequest& request, bool latex) {
  EquationScene scene(document, request);
  const std::vector<Parameter>& parameters = scene.scope.parameters();
  std::vector<Expr> expressions;
  for (const Parameter& parameter : parameters) expressions.push_back(parameter.definition);
  for (const Expr residual : scene.problem.system.residuals) {
    const bool hasSides = residual.op() == Op::Subtract;
    expressions.push_back(hasSides ? residual.operand(0) : residual);
    expressions.push_back(hasSides ? residual.operand(1) : scene.graph.constant(0));
  }
  const std::size_t firstDerived = expressions.size();
  for (const auto& levels : constraintLevels(bvp::splitConstraints(scene.problem.system))) {
    if (levels.size() > 2) expressions.insert(expressions.end(), levels.begin() + 1, levels.end() - 1);
  }
  const Listing listing = printExpressions(expressions, scene.scope.definitions(), firstDerived);

  DerivationSection values{"Parameters"}, equations{"Equations"}, hidden{"Hidden constraints"},
      conditions{"Conditions"};
  auto next = listing.expressions.begin();
  for (const Parameter& parameter : parameters)
    values.equations.push_back(derivedEquation("", printName(parameter.name), *next++));
  for (std::size_t e = 0; e < scene.problem.system.residuals.size(); ++e, next += 2) {
    equations.equations.push_back(derivedEquation("", next[0], next[1]));
  }
  for (; next != listing.expressions.end(); ++next)
    hidden.equations.push_back(derivedEquation("", *next, printNumber(0)));
  const Printed interval = Printed{"t from ", "t \\text{ from } "} + printNumber(scene.problem.start) +
                           Printed{" to ", " \\text{ to } "} + printNumber(scene.problem.end);
  conditions.equations.push_back({"", interval.text, interval.latex});
  for (const auto& [name, text] : scene.conditions.texts()) {
    conditions.equations.push_back({name, text, "\\texttt{" + escapeLatex(text) + "}"});
  }

  std::vector<DerivationSection> sections{
      values, sectionOfDefinitions("Definitions", listing.named),    equations,
      hidden, sectionOfDefinitions("Abbreviations", listing.shared), conditions};
  std::erase_if(sections, [](const DerivationSection& section) { return section.equations.empty(); });
  return (latex ? derivationAsLatex : derivationAsText)(sceneName(document), sections);
}

}  // namespace vinculum
