#include "mechanics/bvp/equation_scene.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/bvp/form.h"
#include "core/bvp/solve.h"
#include "core/symbolic/calculus.h"
#include "core/text.h"
#include "mechanics/bvp/reading.h"
#include "mechanics/reading/model_reader.h"

namespace vinculum {
namespace {

// Dense matrices of this order are factored at every mesh point.
constexpr int mostStates = 1000;
constexpr int highestOrder = 12;

std::string textAt(const Node& map, std::string_view key) {
  const Node* node = map.find(key);
  return node != nullptr ? std::string(trimmed(node->text)) : std::string();
}

const Node& checkedRoot(const Document& document) {
  checkFormat(document.root);
  document.root.allowKeys(equationKeys);
  return document.root;
}

std::vector<Member> declareUnknowns(const Node& map, EquationScene& scene) {
  std::vector<Member> members;
  if (map.isList()) {
    for (const Node& item : map.children) {
      if (!item.isScalar())
        item.refuse("expected a name; to give a guess, write 'unknowns' as a map, without dashes");
      members.push_back({scene.scope.name(item), &item});
    }
  } else {
    members = scene.scope.members(map);
  }
  if (members.empty()) map.refuse("there are no unknowns");
  for (const Member& member : members) {
    requireName(member);
    const Expr variable = scene.graph.variable(member.name);
    scene.scope.declare(member.name, variable,
                        map.isList() ? member.node->location : member.node->keyLocation);
    scene.problem.system.unknowns.push_back({variable, -1});
  }
  return members;
}

void readGuesses(const Node& map, const std::vector<Member>& members, EquationScene& scene) {
  for (const Member& member : members) {
    const Node* guess = map.isList() ? nullptr : member.node;
    if (guess != nullptr && !guess->isScalar()) {
      guess->allowKeys({"guess"});
      guess = guess->find("guess");
    }
    scene.problem.guesses.push_back(
        guess != nullptr ? functionOfTime(*guess, scene.scope, member.bindings, "a guess") : Expr());
  }
}

void readEquations(const Node& list, const std::vector<Member>& unknowns, EquationScene& scene) {
  ImplicitSystem& system = scene.problem.system;
  const ComponentIndex componentOf(system.unknowns);
  for (const Member& item : itemsOf(list, scene.scope)) {
    system.residuals.push_back(scene.scope.equation(*item.node, item.bindings));
    bool holdsUnknown = false;
    for (const Expr variable : variablesOf(system.residuals.back())) {
      if (bvp::isTimeOrParameter(variable)) continue;
      const std::optional<bvp::Component> component = componentOf(variable);
      if (!component) item.node->refuse("start(...) and end(...) belong under 'conditions'");
      if (component->derivative > highestOrder) {
        item.node->refuse(fmt::format("derivatives may be of order {} at most", highestOrder));
      }
      int& order = system.unknowns[component->unknown].order;
      order = std::max(order, component->derivative);
      holdsUnknown = true;
    }
    if (!holdsUnknown) item.node->refuse("this equation holds no unknown");
  }
  int states = 0;
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    states += std::max(system.unknowns[i].order, 1);
    if (system.unknowns[i].order >= 0) continue;
    throw Error(Failure::Input, "the unknown " + inQuotes(unknowns[i].name) + " is in no equation",
                unknowns[i].node->key.empty() ? unknowns[i].node->location : unknowns[i].node->keyLocation);
  }
  if (system.residuals.size() != unknowns.size()) {
    throw Error(
        Failure::Input,
        fmt::format(
            "there must be one equation for each unknown, but there are {} for {}{}", system.residuals.size(),
            unknowns.size(),
            system.residuals.size() < unknowns.size() ? "; an unknown constant p has der(p) = 0" : ""),
        list.keyLocation);
  }
  if (states > mostStates) {
    list.refuse(
        fmt::format("the unknowns and their derivatives number {}; the limit is {}", states, mostStates));
  }
}

/// A variable of the expression that a solution does not give; empty if there is none.
Expr beyondSolution(Expr expression, const bvp::Problem& problem, const ComponentIndex& componentOf) {
  for (const Expr variable : variablesOf(expression)) {
    if (bvp::isTimeOrParameter(variable)) continue;
    const std::optional<bvp::Component> component = componentOf(variable);
    if (!component || component->derivative > problem.system.unknowns[component->unknown].order)
      return variable;
  }
  return {};
}

std::vector<Expr> inSolution(std::vector<Expr> expressions, const bvp::Problem& problem) {
  const ComponentIndex componentOf(problem.system.unknowns);
  std::erase_if(expressions,
                [&](Expr one) { return static_cast<bool>(beyondSolution(one, problem, componentOf)); });
  return expressions;
}

void addColumn(EquationScene& scene, const std::string& name, Expr value, Location where) {
  if (const Expr variable =
          beyondSolution(value, scene.problem, ComponentIndex(scene.problem.system.unknowns))) {
    throw Error(Failure::Input,
                fmt::format("the column {} holds {}, but a solution gives only the unknowns and those of "
                            "their derivatives that the equations hold",
                            inQuotes(name), nameOf(variable)),
                where);
  }
  scene.columns.push_back({name, value});
}

void refuseUnusedOverrides(const Scope& scope) {
  if (scope.unusedOverrides().empty()) return;
  std::vector<std::string_view> names;
  for (const Parameter& parameter : scope.parameters()) names.emplace_back(parameter.name);
  const std::string& name = scope.unusedOverrides().front().name;
  const std::string nearest = suggestion(name, names);
  throw Error(Failure::Input,
              "cannot set " + inQuotes(name) + ": it is no parameter" +
                  (!nearest.empty() || names.empty() ? nearest : "; those are " + listed(names)));
}

class SolvedEquations : public SolvedScene {
public:
  SolvedEquations(const Document& document, const SolveRequest& request)
      : scene_(document, request),
        solution_(bvp::solve(scene_.problem, scene_.settings.options, request.keepGoing)),
        form_(bvp::typedForm(scene_.problem)),
        values_(scene_.problem, expressions(), bvp::jetVariables(form_.system.unknowns), false) {
    describeScene(document, scene_.scope, *this);
    for (const Column& column : scene_.columns) columns.push_back(column.name);
    periodic = scene_.problem.periodic;
    sample = scene_.settings.sample;
    summary = solution_.summary();
    bvp::measureErrors(solution_, scene_.exact, summary);
    if (const std::optional<double> time = bvp::firstJump(solution_, scene_.differentiated)) {
      summary.warnings.push_back(fmt::format(
          "what is inside a der(...) jumps at t = {:.6g}, and was differentiated on each side apart. If it "
          "should be "
          "continuous, as a flux is, make it an unknown: write der(k*u') = f as q = k*u' and q' = f",
          *time));
    }
  }

  const std::vector<double>& mesh() const override { return solution_.mesh(); }
  std::vector<double> row(double time) override { return values_(time, form_.pointOf(solution_(time))); }

private:
  std::vector<Expr> expressions() const {
    std::vector<Expr> result;
    for (const Column& column : scene_.columns) result.push_back(column.expression);
    return result;
  }

  EquationScene scene_;
  bvp::Solution solution_;
  bvp::Form form_;
  bvp::PointFunction values_;
};

}  // namespace

EquationScene::EquationScene(const Document& document, const SolveRequest& request)
    : scope(graph, checkedRoot(document), request.overrides), conditions(scope) {
  const Node& root = document.root;
  refuseUnusedOverrides(scope);
  const std::vector<Member> unknowns = declareUnknowns(root.at("unknowns"), *this);
  const Node* outputMap = root.find("outputs");
  const std::vector<Member> outputs =
      outputMap != nullptr ? scope.members(*outputMap) : std::vector<Member>();
  for (const Member& output : outputs) {
    if (output.node->isMap()) output.node->allowKeys({"value", "unit"});
    scope.define(output, output.node->isMap() ? output.node->at("value") : *output.node);
  }

  readEquations(root.at("equations"), unknowns, *this);
  differentiated = inSolution(scope.differentiated(), problem);
  readGuesses(root.at("unknowns"), unknowns, *this);
  settings = readSolverSettings(root, scope, request.solverKeys);
  if (settings.linearize)
    throw Error(Failure::Input, "'linearize' applies to mechanisms, not to 'equations'");
  problem.start = settings.start;
  problem.end = settings.end;
  conditions.read(root);
  conditions.addTo(problem, [](Expr expression) { return expression; });
  exact = readExact(root, scope, problem.system.unknowns);

  columns.push_back({"t", graph.time()});
  for (const Member& unknown : unknowns) columns.push_back({unknown.name, scope.find(unknown.name)});
  for (const Member& output : outputs)
    addColumn(*this, output.name, scope.find(output.name), output.node->location);
  if (!request.columns.empty()) columns.clear();
  for (const std::string& text : request.columns) {
    if (std::ranges::count(request.columns, text) > 1) {
      throw Error(Failure::Input, "the column " + inQuotes(text) + " is asked for twice");
    }
    addColumn(*this, text, scope.expression({.kind = Node::Kind::Scalar, .text = text, .key = "the column"}),
              {});
  }
  scope.definitions();

  for (const Parameter& parameter : scope.parameters()) problem.system.parameters.push_back(parameter.symbol);
  problem.parameters = parameterValues(scope.parameters());
}

std::string sceneName(const Document& document) {
  const std::string name = textAt(document.root, "name");
  return name.empty() ? document.name.substr(document.name.rfind('/') + 1) : name;
}

void describeScene(const Document& document, Scope& scope, SolvedScene& solved) {
  solved.name = sceneName(document);
  solved.description = textAt(document.root, "description");
  for (const Parameter& parameter : scope.parameters()) {
    const double value = scope.valueOf(parameter.symbol);
    const bool bounded = parameter.minimum && parameter.maximum;
    solved.parameters.push_back({parameter.name, parameter.unit, value,
                                 bounded ? scope.valueOf(parameter.minimum) : value,
                                 bounded ? scope.valueOf(parameter.maximum) : value});
  }
}

std::unique_ptr<SolvedScene> solveEquations(const Document& document, const SolveRequest& request) {
  return std::make_unique<SolvedEquations>(document, request);
}

}  // namespace vinculum
