#include "mechanics/bvp/conditions.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/symbolic/calculus.h"
#include "core/text.h"
#include "mechanics/bvp/reading.h"

namespace vinculum {
namespace {

// They make a dense square matrix.
constexpr std::size_t mostConditions = 4000;

bool saysPeriodic(const Node& node) {
  return node.isScalar() && lowerCase(trimmed(node.text)) == "periodic";
}

}  // namespace

TypedConditions::TypedConditions(Scope& scope)
    : scope_(scope), calls_(std::make_shared<std::vector<Call>>()) {
  for (const bool atEnd : {false, true}) {
    const char* name = atEnd ? "end" : "start";
    scope.declareFunction(name, [calls = calls_, atEnd, name](Expr argument, Location where) {
      calls->push_back({argument.graph().variable(fmt::format("{}(...)", name)), argument, atEnd, where});
      return calls->back().variable;
    });
  }
}

void TypedConditions::read(const Node& root) {
  const Node* conditions = root.find("conditions");
  if (conditions == nullptr) return;
  if (conditions->isScalar() && !saysPeriodic(*conditions) &&
      conditions->text.find('(') == std::string::npos) {
    conditions->refuse("'conditions' must be a list of equations, or the word periodic" +
                       suggestion(conditions->text, {"periodic"}));
  }
  const std::vector<Member> items = itemsOf(*conditions, scope_);
  if (items.size() > mostConditions) {
    conditions->refuse(fmt::format("there are {} conditions; the limit is {}", items.size(), mostConditions));
  }
  for (const Member& item : items) {
    texts_.emplace_back(item.name, trimmed(item.node->text));
    if (saysPeriodic(*item.node)) {
      periodic_ = true;
      continue;
    }
    if (item.name.starts_with("start") || item.name.starts_with("end")) {
      if (item.node->text.find('(') == std::string::npos)
        item.node->refuse("write a condition as start(x) = 0");
    }
    try {
      equations_.push_back(scope_.equation(*item.node, item.bindings));
    } catch (const Error& error) {
      const std::string& text = item.node->text;
      if (text.find("start") != std::string::npos || text.find("end") != std::string::npos) throw;
      throw Error(
          error.failure(),
          std::string(error.what()) + ". In a condition, write the values at the ends as start(x) and end(x)",
          error.location());
    }
    bool holdsCall = false;
    for (const Expr variable : variablesOf(equations_.back())) {
      if (variable.isFixed()) continue;
      holdsCall = std::ranges::find(*calls_, variable, &Call::variable) != calls_->end();
      if (holdsCall) continue;
      const std::string name = nameOf(variable);
      item.node->refuse(name.find("(...)") != std::string::npos
                            ? "put the derivative inside: start(der(x)), not der(start(x))"
                            : fmt::format("say where {0} is meant: start({0}) or end({0})", name));
    }
    if (!holdsCall) item.node->refuse("this condition holds no start(...) or end(...)");
  }
}

void TypedConditions::addTo(bvp::Problem& problem, const std::function<Expr(Expr)>& translate) const {
  Graph& graph = problem.graph();
  const ComponentIndex componentOf(problem.system.unknowns);
  const std::vector<Expr> used = variablesOf(equations_);
  std::vector<Expr> variables, values;
  for (const Call& call : *calls_) {
    if (std::ranges::find(used, call.variable) == used.end()) continue;
    const Expr argument = translate(call.argument);
    std::vector<Expr> from{graph.time()}, to{graph.constant(call.atEnd ? problem.end : problem.start)};
    for (const Expr variable : variablesOf(argument)) {
      if (bvp::isTimeOrParameter(variable)) continue;
      const std::optional<bvp::Component> component = componentOf(variable);
      if (!component || component->derivative > problem.system.unknowns[component->unknown].order + 4) {
        throw Error(Failure::Input, "a condition cannot hold " + inQuotes(nameOf(variable)) + " here",
                    call.location);
      }
      from.push_back(variable);
      to.push_back(problem.conditions.symbol(graph, *component, call.atEnd));
    }
    variables.push_back(call.variable);
    values.push_back(substitute(argument, from, to));
  }
  problem.conditions.equations = substitute(equations_, variables, values);
  problem.periodic = periodic_;
}

}  // namespace vinculum
