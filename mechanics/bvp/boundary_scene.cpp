#include "mechanics/bvp/boundary_scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/bvp/solve.h"
#include "mechanics/bvp/equation_scene.h"
#include "mechanics/bvp/mechanism_scene.h"

namespace vinculum {
namespace {

std::string line(std::string_view label, std::string_view value) {
  return fmt::format("  {:<23}{}\n", label, value);
}

std::string conditionLines(const ProblemOutline& outline) {
  const BoundarySummary& summary = outline.summary;
  const int surplus = outline.conditions - summary.differential;
  std::string count = std::to_string(outline.conditions);
  if (outline.periodic) {
    count = outline.conditions > 0 ? "periodic, and " + count + " more" : "periodic";
  } else if (surplus > 0) {
    count += fmt::format(", of which {} must agree with the rest", surplus);
  }
  return line("index", std::to_string(summary.index)) +
         line("free constants", std::to_string(summary.differential)) + line("conditions", count) +
         line("solver", summary.method + (summary.choice.empty() ? "" : ", because " + summary.choice));
}

}  // namespace

bool isEquationScene(const Document& document) {
  return document.root.find("unknowns") != nullptr || document.root.find("equations") != nullptr;
}

bool isBoundaryScene(const Document& document) {
  return isEquationScene(document) || document.root.find("conditions") != nullptr;
}

Frame SolvedScene::frame(double /*time*/) {
  throw std::logic_error("only a mechanism has frames");
}

void SolvedScene::forEachRowTime(const std::function<void(double)>& visit) const {
  if (sample == 0) {
    std::ranges::for_each(mesh(), visit);
    return;
  }
  // A sample that falls on the end, but for rounding, is the end.
  const double count = std::max(1.0, std::ceil((mesh().back() - mesh().front()) / sample - 1e-9));
  for (long i = 0; i < static_cast<long>(count); ++i) visit(mesh().front() + static_cast<double>(i) * sample);
  visit(mesh().back());
}

std::unique_ptr<SolvedScene> solveScene(const Document& document, const SolveRequest& request) {
  return isEquationScene(document) ? solveEquations(document, request) : solveMechanism(document, request);
}

std::string checkBoundaryScene(const Document& document, const SolveRequest& request) {
  if (!isEquationScene(document)) return conditionLines(outlineMechanism(document, request));
  const EquationScene scene(document, request);
  const ImplicitSystem& system = scene.problem.system;
  int algebraic = 0, order = 0;
  for (const Unknown& unknown : system.unknowns) {
    algebraic += unknown.order == 0 ? 1 : 0;
    order = std::max(order, unknown.order);
  }
  const bool linear = bvp::isLinear(system.residuals, bvp::jetVariables(system.unknowns));
  return sceneName(document) + '\n' +
         line("unknowns", fmt::format("{} differential, {} algebraic",
                                      std::ssize(system.unknowns) - algebraic, algebraic)) +
         line("equations", fmt::format("{}, of order {}", linear ? "linear" : "nonlinear", order)) +
         conditionLines(outlineOf(scene.problem, scene.settings.options));
}

ProblemOutline outlineOf(const bvp::Problem& problem, const bvp::Options& options) {
  return {bvp::analyse(problem, options), static_cast<int>(problem.conditions.equations.size()),
          problem.periodic};
}

}  // namespace vinculum
