#include "ui/session/sliders.h"

#include <cmath>
#include <optional>
#include <unordered_set>

#include "core/symbolic/calculus.h"
#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/system/system.h"

namespace vinculum::ui {
namespace {

/// Where the scene gives no range, a quarter to twice the value will do for a mass and for a length alike.
Slider withRange(Slider slider, std::optional<double> minimum, std::optional<double> maximum) {
  const double value = slider.value;
  slider.minimum = minimum.value_or(value == 0 ? -1 : std::min(value / 4, value * 2));
  slider.maximum = maximum.value_or(value == 0 ? 1 : std::max(value / 4, value * 2));
  slider.minimum = std::min(slider.minimum, value);
  slider.maximum = std::max(slider.maximum, value);
  if (slider.whole) slider.minimum = std::ceil(slider.minimum);
  return slider;
}

/// The ids of the variables in the expressions, and in the definitions of the parameters among those.
std::unordered_set<std::uint32_t> variablesBehind(std::vector<Expr> expressions, const Model& model) {
  std::erase(expressions, Expr());
  std::unordered_set<std::uint32_t> used;
  if (expressions.empty()) return used;
  for (const Expr variable : variablesOf(expressions)) used.insert(variable.id());
  for (auto parameter = model.parameters.rbegin(); parameter != model.parameters.rend(); ++parameter)
    if (used.contains(parameter->symbol.id()))
      for (const Expr inner : variablesOf(parameter->definition)) used.insert(inner.id());
  return used;
}

}  // namespace

std::vector<Slider> slidersOf(const System& system) {
  const auto lock = system.lockGraph();
  const Model& model = system.model();
  std::vector<Expr> structure, laws{model.lagrangian, model.hamiltonian, model.dissipation}, start;
  for (const Parameter& parameter : model.parameters)
    if (parameter.structural) structure.push_back(parameter.symbol);
  for (const auto* constraints : {&model.holonomic, &model.nonholonomic})
    for (const Constraint& constraint : *constraints) laws.push_back(constraint.expression);
  for (const Constraint& rate : model.initialRates) start.push_back(rate.expression);
  for (const Coordinate& coordinate : model.coordinates) {
    laws.push_back(coordinate.force);
    start.insert(start.end(),
                 {coordinate.initialPosition, coordinate.initialVelocity, coordinate.initialMomentum});
  }
  const auto inStructure = variablesBehind(structure, model), inLaws = variablesBehind(laws, model),
             inStart = variablesBehind(start, model);

  std::vector<Slider> sliders;
  for (const Parameter& parameter : model.parameters) {
    const auto bound = [&](Expr given) {
      return given ? std::optional(model.scope->valueOf(given)) : std::nullopt;
    };
    const auto isWhole = [](double x) { return x == std::round(x); };
    Slider slider{parameter.name, parameter.unit, system.parameters()[sliders.size()]};
    const std::optional<double> minimum = bound(parameter.minimum), maximum = bound(parameter.maximum);
    const std::uint32_t id = parameter.symbol.id();
    slider.rebuilds = inStructure.contains(id);
    slider.whole = parameter.structural && parameter.unit.empty() && isWhole(slider.value) &&
                   slider.value >= 1 && isWhole(minimum.value_or(0)) && maximum.value_or(2) >= 2;
    slider.setsOnlyTheStart = inStart.contains(id) && !inLaws.contains(id);
    sliders.push_back(withRange(slider, minimum, maximum));
  }
  return sliders;
}

std::vector<Slider> slidersOf(const SolvedScene& solved) {
  std::vector<Slider> sliders;
  for (const SolvedScene::Slider& given : solved.parameters) {
    const auto bound = [&](double x) {
      return given.minimum < given.maximum ? std::optional(x) : std::nullopt;
    };
    sliders.push_back(
        withRange({.name = given.name, .unit = given.unit, .value = given.value, .rebuilds = true},
                  bound(given.minimum), bound(given.maximum)));
  }
  return sliders;
}

}  // namespace vinculum::ui
