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

std::string nameOfSite(const System& system, int site) {
  const NonsmoothDae& nonsmooth = *system.compiled().nonsmooth;
  if (const int contact = nonsmooth.sites()[site].contact; contact >= 0)
    return "the contact " + inQuotes(system.model().contacts[contact].name);
  const std::vector<int>& counted = nonsmooth.countedSites();
  const auto joint = std::ranges::find(counted, site);
  return joint == counted.end()
             ? "a jump in the forces"
             : "the friction of " + inQuotes(system.model().jointFrictions[joint - counted.begin()].name);
}

Error errorOf(const ContactFailure& failure, const System& system) {
  const std::string name = nameOfSite(system, failure.site);
  std::string text;
  switch (failure.cause) {
    case ContactFailure::Cause::Overlap: {
      const Contact& contact =
          system.model().contacts[system.compiled().nonsmooth->sites()[failure.site].contact];
      return {Failure::Input,
              fmt::format("{} overlaps at the start: its gap is {:.6g}, and must be 0 or more. Move the "
                          "start, or change a size",
                          name, -failure.depth),
              contact.location};
    }
    case ContactFailure::Cause::Paradox:
      text = fmt::format(
          "Painlevé's paradox at {}: it slides, and its friction drives it in faster than any finite "
          "force pushes it out. Rigid bodies have no motion from here; lower the friction, or make the "
          "contact a spring",
          name);
      break;
    case ContactFailure::Cause::NoForces:
      text = fmt::format(
          "no forces at {} and those beside it obey the laws of contact. The mechanism may be driven "
          "into something that cannot give way; check the drives and the limits near this time",
          name);
      break;
    case ContactFailure::Cause::NoImpulse:
      text = fmt::format(
          "no impulse stops the impact at {}: a drive or the other contacts leave it no way out. Check "
          "the drives and the limits near this time",
          name);
      break;
    case ContactFailure::Cause::Nonlinear:
      text = fmt::format(
          "{} has an impact, and the law of impact needs momenta and constraints that are linear in the "
          "velocities; write the impact as an event with 'set'",
          name);
      break;
    case ContactFailure::Cause::Chatter:
      text = fmt::format(
          "{} switches back and forth without end, and time stands still. Try a looser --tolerance, "
          "or a lower restitution or friction",
          name);
      break;
  }
  return {Failure::Numerics, fmt::format("stopped at t = {:.10g}: {}", failure.time, text)};
}

std::string describe(const Jump& jump, double time) {
  if (jump.kind == Jump::Kind::OfConstraint) {
    return fmt::format(
        "stopped at t = {:.10g}: {} jumps here, which would need an infinite speed. Make it continuous: "
        "a corner in time is allowed",
        time, inQuotes(jump.event.name));
  }
  if (jump.kind == Jump::Kind::Bend) {
    return fmt::format(
        "the constraint {} has a corner where the motion passes at t = {:.6g}, so its direction jumps and "
        "the speed "
        "beyond is not to be trusted. Round the corner off: write sqrt(x^2 + 1e-6) for abs(x)",
        inQuotes(jump.event.name), time);
  }
  if (jump.kind == Jump::Kind::OfEnergy) {
    return fmt::format(
        "the energy jumps where the motion passes at t = {:.6g}, and a jump exerts no force, so the "
        "motion from there on is wrong. Round the jump off with tanh, or make a wall a 'unilateral' "
        "constraint",
        time);
  }
  return fmt::format(
      "an expression under der() jumps at t = {:.6g}, and the impulse of that jump is left out. Round the "
      "jump off with tanh, or give the impulse by an event with 'set'",
      time);
}

std::string adviceOnAmbiguity(const System& system, int site, double time) {
  return fmt::format(
      "at t = {:.6g} the friction of {} allows more than one motion (Painlevé's paradox), and the one with "
      "the "
      "least forces was taken; a lower friction leaves only one",
      time, nameOfSite(system, site));
}

std::string adviceOnShares(const System& system, int site, double time) {
  return fmt::format(
      "from t = {:.6g} {} slides among redundant points whose shares of the load change with the pose. They "
      "are followed to 1e-4 of the load only, and so may the motion be",
      time, nameOfSite(system, site));
}

void refuseSwitching(const System& system, std::string_view command) {
  const Model& model = system.model();
  const auto refuse = [&](const std::string& what, const char* advice, Location where = {}) {
    throw Error(Failure::Input,
                fmt::format("'{}' needs equations that do not switch, and the scene has {}; {}", command,
                            what, advice),
                where);
  };
  if (!model.contacts.empty()) {
    refuse("the contact " + inQuotes(model.contacts.front().name),
           "remove a contact that stays open, and write one that stays closed as a joint or a holonomic "
           "constraint",
           model.contacts.front().location);
  }
  if (!model.jointFrictions.empty())
    refuse("dry friction in " + inQuotes(model.jointFrictions.front().name),
           "remove it, or weld a joint that it holds");
  for (const Event& event : model.events) {
    if (!event.resets.empty())
      refuse("the event " + inQuotes(event.name) + ", which resets the state", "remove its 'set'");
  }
}

std::string describe(const StepFailure& failure, const System& system, const Settings& settings) {
  const Model& model = system.model();
  using Cause = StepFailure::Cause;
  std::string text =
      fmt::format("stopped at t = {:.10g}: {}", failure.time, causeAndAdvice(failure, system, settings));
  const bool stalled = failure.cause == Cause::Stalled;
  if (model.linkage && (stalled || failure.cause == Cause::Conflict)) text += bodies::adviceOnJam(model);
  return text;
}

}  // namespace vinculum
