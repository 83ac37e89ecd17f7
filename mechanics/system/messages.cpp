#include "mechanics/system/messages.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/symbolic/calculus.h"
#include "core/symbolic/subgraph.h"
#include "core/text.h"
#include "mechanics/system/body_faults.h"
#include "mechanics/system/compiled_mechanism.h"

namespace vinculum {
namespace {

/// Whether a force holds the root of something that depends on velocities, as a speed does.
bool usesASpeed(const System& system) {
  const auto lock = system.lockGraph();
  const Subgraph nodes(system.equations().f);
  std::vector<Expr> roots;
  for (int at = 0; at < nodes.size(); ++at) {
    if (nodes[at].op() == Op::Sqrt) roots.push_back(nodes[at]);
  }
  return dependsOn(roots, system.equations().z);
}

bool energyMayJump(const System& system) {
  const auto lock = system.lockGraph();
  const Model& model = system.model();
  const Subgraph nodes(std::vector{model.lagrangian ? model.lagrangian : model.hamiltonian});
  for (int at = 0; at < nodes.size(); ++at) {
    const Op op = nodes[at].op();
    if (!nodes[at].isFixed() && (op == Op::Sign || op == Op::Less || op == Op::LessEqual)) return true;
  }
  return false;
}

std::string causeAndAdvice(const StepFailure& failure, const System& system, const Settings& settings) {
  const Model& model = system.model();
  using Cause = StepFailure::Cause;
  const std::string smallerStep = "try a smaller --step, or --tolerance 1e-9 to let the step adapt";
  switch (failure.cause) {
    case Cause::NoConvergence:
      if (std::ranges::any_of(system.compiled().motion->switches(), &Switch::canHold)) {
        return fmt::format(
            "a step of {:.6g} does not converge. A force that jumps with a velocity, as dry friction does, "
            "needs steps that end on the jump; try --tolerance 1e-9",
            failure.step);
      }
      return fmt::format(
          "a step of {:.6g} does not converge. It is too long for this motion, or the mechanism is "
          "stiff; {}{}",
          failure.step, smallerStep,
          settings.method == Method::Auto || settings.method == Method::Radau ? "" : ", or --method radau");
    case Cause::NotFinite:
      return fmt::format("the equations have no value just after this time; {}{}", undefinedAdvice,
                         settings.step ? ". If there is none, " + smallerStep : "");
    case Cause::BlowUp:
      return fmt::format(
          "the motion blows up: der({}) grows without bound. Check the signs of the forces and whether "
          "a distance or a mass goes to zero; {}",
          model.coordinates[failure.index].name,
          settings.step ? "if the true motion is bounded, " + smallerStep
                        : "or end the run before this time");
    case Cause::Singular:
      return "the mechanism has reached a singular pose, where its constraints lose rank, and no unique "
             "motion leads on; it may be locked, or driven past its reach. Change a length or the drive, or "
             "end the run before this time";
    case Cause::NotUnique:
      return fmt::format(
          "the motion is not unique: the mechanism starts at rest in a singular pose, where {} "
          "follows from the others and more than one branch may lead on. Start a little away from "
          "this pose, or give a velocity along the branch you want",
          constraintNames(model, {failure.index}));
    case Cause::Conflict:
      return fmt::format(
          "{} contradicts the others, which already fix what it constrains; remove it, or make them agree",
          constraintNames(model, {failure.index}));
    case Cause::Chatter:
      return "no step gets past a kink (an abs, sign, min, max or if). A corner in a constraint or a jump "
             "in a mass would need an impact, and a force may switch back and forth without end. Round the "
             "kink off: write sqrt(x^2 + 1e-6) for abs(x), or tanh(x/0.001) for sign(x)";
    case Cause::Stalled: break;
  }
  return fmt::format(
      "the step has shrunk to {:.2g} and the run makes no headway. A force or a velocity may become "
      "infinite here, or a mass zero; check the model near this time{}",
      failure.step,
      settings.method == Method::Auto || settings.method == Method::Radau ? "" : ", or try --method radau");
}

}  // namespace

std::string firstFew(const std::vector<std::string>& items) {
  constexpr std::size_t most = 6;
  std::vector<std::string_view> words(items.begin(), items.end());
  const std::string rest = fmt::format("{} more", items.size() - most);
  if (items.size() > most + 1) {
    words.resize(most);
    words.emplace_back(rest);
  }
  return listed(words);
}

const Constraint& constraintAt(const Model& model, int index) {
  auto at = static_cast<std::size_t>(index);
  if (at < model.holonomic.size()) return model.holonomic[at];
  at -= model.holonomic.size();
  return at < model.nonholonomic.size() ? model.nonholonomic[at]
                                        : model.initialRates[at - model.nonholonomic.size()];
}

std::string constraintNames(const Model& model, const std::vector<int>& indices) {
  std::vector<std::string> names;
  names.reserve(indices.size());
  for (const int index : indices) names.push_back("'" + constraintAt(model, index).name + "'");
  return (names.size() == 1 ? "the constraint " : "the constraints ") + firstFew(names);
}

std::string adviceOnEnergyError(const System& system, const Settings& settings) {
  return fmt::format(
      "the result is not to be trusted without a smaller {}{}", settings.step ? "--step" : "--tolerance",
      energyMayJump(system) ? ". If the potential jumps, round it off with tanh: a jump exerts no force"
                            : "");
}

std::string describe(const StepFailure& failure, const System& system, const Settings& settings) {
  const Model& model = system.model();
  using Cause = StepFailure::Cause;
  std::string text =
      fmt::format("stopped at t = {:.10g}: {}", failure.time, causeAndAdvice(failure, system, settings));
  const bool stalled = failure.cause == Cause::Stalled;
  if (model.linkage && (stalled || failure.cause == Cause::Conflict)) text += bodies::adviceOnJam(model);
  if ((stalled || failure.cause == Cause::NotFinite) && usesASpeed(system)) {
    text += ". Friction along v/|v| has no direction at rest: write the speed as sqrt(x'^2 + y'^2 + 1e-12)";
  }
  return text;
}

}  // namespace vinculum
