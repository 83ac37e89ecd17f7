#include "mechanics/system/system.h"

#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "mechanics/system/compiled_mechanism.h"
#include "mechanics/system/equations.h"

namespace vinculum {
namespace {

/// Only the saddle matrix and the constraints matter at the start, so the other forces are left out.
MixedDae withStartConditions(const Model& model, MixedDae dae, const std::vector<int>& held) {
  Graph& graph = *model.graph;
  const std::vector<Expr> velocities = eachCoordinate(model, &Coordinate::velocity);
  dae.k.clear();
  for (const auto* constraints : {&model.nonholonomic, &model.initialRates}) {
    for (const Constraint& constraint : *constraints) dae.k.push_back(constraint.expression);
  }
  for (const int i : held) dae.k.push_back(velocities[i]);
  dae.psi = newVariables(graph, dae.k.size(), "impulse");
  dae.f = substitute(negated(gradient(dot(graph, dae.psi, dae.k), velocities)), velocities, dae.v);
  dae.k = substitute(dae.k, velocities, dae.v);
  dae.integrandF = dae.integrandR = dae.monitor = {};
  return dae;
}

NonsmoothDae::Definition withContacts(const Model& model, MixedDae dae) {
  NonsmoothDae::Definition definition{.dae = std::move(dae)};
  for (const Contact& contact : model.contacts) {
    const bool isRough = contact.staticFriction && !contact.staticFriction.isZero();
    for (const ContactPoint& point : contact.points) {
      definition.points.push_back({Site::Kind::Point, point.gap, isRough ? point.slip : std::vector<Expr>(),
                                   point.presence, point.existsAtZero,
                                   static_cast<int>(definition.contacts.size()), !point.place[0]});
    }
    definition.contacts.push_back(
        {contact.staticFriction, contact.kineticFriction, contact.restitution, contact.size});
  }
  for (const JointFriction& friction : model.jointFrictions)
    definition.counted.push_back({friction.rate, friction.bound});
  removeReactions(model, definition.dae, definition.idealF, definition.idealIntegrandF);
  return definition;
}

}  // namespace

System::System(Model model)
    : model_(std::move(model)),
      parameters_(parameterValues(model_.parameters)),
      compiled_(std::make_unique<CompiledMechanism>()) {
  if (model_.coordinates.empty()) {
    throw Error(Failure::Input, "nothing in this scene can move; give it `coordinates` or `bodies`");
  }
  compiled_->nonsmooth =
      std::make_unique<NonsmoothDae>(withContacts(model_, deriveEquations(model_, parameters_)), graphMutex_);
  compiled_->motion = &compiled_->nonsmooth->ideal();
  std::vector<Expr> slips;
  for (const TypedFriction& friction : compiled_->nonsmooth->typedFrictions().all()) {
    if (!friction.isKink) append(slips, friction.slip);
  }
  compiled_->jumps = findJumps(model_, slips);

  std::vector<Expr> initial = eachCoordinate(model_, &Coordinate::initialPosition);
  for (int i = 0; i < static_cast<int>(model_.coordinates.size()); ++i) {
    const Coordinate& coordinate = model_.coordinates[i];
    initial.push_back(coordinate.initialMomentum ? coordinate.initialMomentum : coordinate.initialVelocity);
    if (coordinate.holdPosition || coordinate.holdVelocity) compiled_->held.push_back(i);
  }
  for (Expr& value : initial) value = value ? value : model_.graph->constant(0);
  compiled_->initialValues = std::make_shared<Tape>(equations().parameters, std::span<const Expr>(),
                                                    std::vector<std::vector<Expr>>{initial});
  if (compiled_->motion->constraintCount() == 0 && model_.initialRates.empty()) compiled_->held.clear();
  if (!compiled_->held.empty() || !model_.initialRates.empty()) {
    compiled_->start =
        std::make_unique<CompiledDae>(withStartConditions(model_, equations(), compiled_->held), graphMutex_);
  }
}

System::~System() = default;

const MixedDae& System::equations() const {
  return compiled_->nonsmooth->equations();
}

}  // namespace vinculum
