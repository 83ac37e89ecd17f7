#include "mechanics/system/probe.h"

#include <fmt/format.h>

#include <unordered_set>

#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "mechanics/system/columns.h"
#include "mechanics/system/compiled_mechanism.h"
#include "mechanics/system/equations.h"

namespace vinculum {
namespace {

/// Makes the expressions show the force that holds a friction, where they have that of its sign. Appends the
/// variables that Frame::friction fills.
std::vector<Expr> withHoldingForces(const System& system, std::vector<Expr> expressions,
                                    std::vector<Expr>& variables) {
  const TypedFrictions& frictions = system.compiled().nonsmooth->typedFrictions();
  if (frictions.all().empty()) return expressions;
  const Model& model = system.model();
  Graph& graph = *model.graph;
  if (model.hamiltonian) {
    expressions = substitute(expressions, eachCoordinate(model, &Coordinate::velocity), system.equations().v);
  }
  std::vector<Expr> stuck, from, to;
  for (const TypedFriction& friction : frictions.all()) {
    const Expr isKnown = graph.variable("known");
    stuck.push_back(graph.variable("stuck"));
    append(variables, joined({{isKnown, stuck.back()}, friction.share}));
    const std::vector<Expr> direction = slipDirection(friction.slip);
    for (std::size_t i = 0; i < direction.size(); ++i)
      to.push_back(apply(Op::Select, isKnown, friction.share[i], direction[i]));
    to.push_back((1 - isKnown) * apply(Op::LessEqual, dot(graph, direction, direction), graph.constant(0)));
    append(from, joined({friction.share, {friction.atRest}}));
  }
  return substitute(frictions.liftedResults(expressions, stuck), from, to);
}

/// The inputs are in the order that Probe::operator() fills them.
std::shared_ptr<const Tape> compile(const System& system, const std::vector<Expr>& expressions,
                                    const std::vector<Expr>& extras) {
  const auto lock = system.lockGraph();
  const Model& model = system.model();
  const MixedDae& dae = system.equations();
  const std::vector<Expr> velocities = eachCoordinate(model, &Coordinate::velocity);
  std::vector<Expr> inputs = joined(
      {{model.graph->time(), model.energy, model.energyError, model.driftPosition, model.driftVelocity},
       dae.y,
       velocities,
       eachCoordinate(model, &Coordinate::momentum),
       timeDerivatives(velocities),
       dae.lambda,
       dae.psi,
       extras,
       {model.dissipated},
       contactVariables(model.contacts)});
  std::unordered_set<std::uint32_t> known;
  for (const Expr variable : joined({inputs, dae.parameters})) known.insert(variable.id());
  for (const Expr variable : variablesOf(expressions)) {
    if (known.contains(variable.id())) continue;
    const VariableInfo& info = model.graph->info(variable);
    throw Error(Failure::Input,
                fmt::format("{}{} is not known during a run, which gives positions, velocities, "
                            "accelerations, momenta and multipliers, but not their further rates",
                            info.name, std::string(info.order, '\'')));
  }
  const std::vector<std::vector<Expr>> sections{withHoldingForces(system, expressions, inputs)};
  return std::make_shared<Tape>(dae.parameters, inputs, sections);
}

}  // namespace

Probe::Probe(const System& system, const std::vector<Expr>& expressions, const std::vector<Expr>& extras)
    : evaluator_(compile(system, expressions, extras), system.parameters()),
      values_(expressions.size()),
      contactCount_(contactVariables(system.model().contacts).size()),
      frictionCount_(0) {
  for (const TypedFriction& friction : system.compiled().nonsmooth->typedFrictions().all())
    frictionCount_ += 2 + friction.share.size();
}

Probe::Probe(const System& system) : Probe(system, expressionsOf(system.model().columns)) {}

const std::vector<double>& Probe::operator()(const Frame& frame, std::span<const double> extras) {
  Lanes* input = evaluator_.inputs();
  const auto fill = [&](std::span<const double> values) {
    for (const double value : values) {
      for (int lane = 0; lane < laneCount / 2; ++lane) (*input)[lane] = value;
      ++input;
    }
  };
  fill(std::array{frame.time, frame.energy, frame.energyError, frame.driftPosition, frame.driftVelocity});
  for (const auto* values :
       {&frame.position, &frame.velocity, &frame.momentum, &frame.acceleration, &frame.multiplier}) {
    fill(*values);
  }
  fill(extras);
  fill({&frame.dissipated, 1});
  for (const auto& [values, count] :
       {std::pair(&frame.contact, contactCount_), std::pair(&frame.friction, frictionCount_)}) {
    if (values->size() == count) {
      fill(*values);
    } else {
      input = std::fill_n(input, count, Lanes{});
    }
  }
  evaluator_({}, values_);
  return values_;
}

}  // namespace vinculum
