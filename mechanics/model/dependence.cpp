#include "mechanics/model/dependence.h"

#include <fmt/format.h>

namespace vinculum {
namespace {

std::string_view nounFor(unsigned kind) {
  switch (kind) {
    case Dependence::Position: return "the position";
    case Dependence::Velocity: return "the velocity";
    case Dependence::Acceleration: return "the acceleration";
    case Dependence::Momentum: return "the momentum";
    case Dependence::Multiplier: return "the multiplier";
    case Dependence::Result: return "the result";
    case Dependence::OfContact: return "the contact's";
    default: return "the derivative";
  }
}

}  // namespace

Dependence::Dependence(const Model& model) : model_(model) {
  for (const Coordinate& coordinate : model.coordinates) {
    state_[coordinate.position.id()] = Position;
    if (coordinate.momentum) state_[coordinate.momentum.id()] = Momentum;
  }
  for (const Expr result :
       {model.energy, model.energyError, model.driftPosition, model.driftVelocity, model.dissipated}) {
    state_[result.id()] = Result;
  }
  for (const Expr variable : contactVariables(model.contacts)) state_[variable.id()] = OfContact;
}

unsigned Dependence::ofVariable(Expr variable) const {
  const VariableInfo& info = model_.graph->info(variable);
  if (info.isParameter || variable == model_.graph->time()) return 0;
  const auto found = state_.find(info.base.id());
  const Kind base = found != state_.end() ? found->second : Multiplier;
  if (info.order == 0) return base;
  return base != Position || info.order > 2 ? Unknowable : info.order == 1 ? Velocity : Acceleration;
}

unsigned Dependence::of(Expr expression) {
  for (auto id = static_cast<std::uint32_t>(kinds_.size()); id <= expression.id(); ++id) {
    const Expr node(model_.graph.get(), id);
    unsigned kinds = node.op() == Op::Variable ? ofVariable(node) : 0;
    for (int i = 0; i < operandCount(node.op()); ++i) kinds |= kinds_[node.operand(i).id()];
    kinds_.push_back(static_cast<unsigned char>(kinds));
  }
  return kinds_[expression.id()];
}

void Dependence::allow(Expr expression, unsigned kinds, const std::string& subject, Location where) {
  if ((of(expression) & ~kinds) == 0) return;
  Expr culprit = expression;
  for (int i = 0; culprit.op() != Op::Variable; ++i) {
    if ((of(culprit.operand(i)) & ~kinds) == 0) continue;
    culprit = culprit.operand(i);
    i = -1;
  }
  const VariableInfo& info = model_.graph->info(culprit);
  const unsigned kind = of(culprit);
  std::string_view advice;
  if (kind == Velocity) {
    advice = (kinds & Momentum) != 0 ? "; write it with mom()" : "; move it under 'nonholonomic'";
  } else if (kind == Momentum) {
    advice = (kinds & Velocity) != 0 ? "; write it with velocities" : "; move it under 'nonholonomic'";
  } else if (kind == Unknowable) {
    advice = "; only positions have derivatives, up to the second";
  } else if (kind == Multiplier) {
    advice = "; that is known only in forces, 'outputs', 'events' and 'view'";
  } else if (kind == OfContact) {
    advice =
        "; that is known only in 'outputs', 'events' and 'view'. For a friction that grows with the load, "
        "give "
        "the contact 'friction: MU'";
  } else {
    advice = "; that is known only in 'outputs', 'events' and 'view'";
  }
  throw Error(Failure::Input,
              fmt::format("{} may not depend on {} {}{}{}", subject, nounFor(kind), info.name,
                          std::string(info.order, '\''), advice),
              where);
}

}  // namespace vinculum
