#include "mechanics/system/equations.h"

#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "mechanics/system/massless.h"

namespace vinculum {
namespace {

Expr partial(Expr function, Expr variable) {
  const Expr one = function.graph().constant(1);
  return directionalDerivatives({&function, 1}, {&variable, 1}, {&one, 1}).front();
}

/// K v - k, which on the constraints is K v, and is exactly 0 for a constraint like the skate's.
std::vector<Expr> nonholonomicVelocities(const std::vector<Expr>& k, const std::vector<Expr>& velocities) {
  Graph& graph = velocities.front().graph();
  if (!dependsOn(jacobian(k, velocities).values, velocities)) {
    return negated(substitute(k, velocities, std::vector(velocities.size(), graph.constant(0))));
  }
  std::vector<Expr> result = directionalDerivatives(k, velocities, velocities);
  for (std::size_t c = 0; c < k.size(); ++c) result[c] -= k[c];
  return result;
}

}  // namespace

std::vector<Expr> eachCoordinate(const Model& model, Expr Coordinate::*member) {
  std::vector<Expr> values;
  values.reserve(model.coordinates.size());
  for (const Coordinate& coordinate : model.coordinates) values.push_back(coordinate.*member);
  return values;
}

void removeReactions(const Model& model, const MixedDae& dae, std::vector<Expr>& f, Expr& integrandF) {
  const Expr zero = model.graph->constant(0);
  const std::vector<Expr> multipliers = joined({dae.lambda, dae.psi});
  std::vector<Expr> forces = eachCoordinate(model, &Coordinate::force);
  for (Expr& force : forces) force = force ? force : zero;
  if (!dependsOn(forces, multipliers)) return;
  // The constraints' own forces are linear in ψ, and are put back.
  const std::vector<Expr> velocities = eachCoordinate(model, &Coordinate::velocity);
  std::vector<Expr> k;
  for (const Constraint& constraint : model.nonholonomic) k.push_back(constraint.expression);
  const std::vector<Expr> own =
      substitute(joined({gradient(dot(*model.graph, dae.psi, k), velocities),
                         {dot(*model.graph, dae.psi, nonholonomicVelocities(k, velocities))}}),
                 velocities, dae.v);
  f = substitute(joined({dae.f, {dae.integrandF}}), multipliers, std::vector(multipliers.size(), zero));
  for (std::size_t i = 0; i < f.size(); ++i) f[i] -= own[i];
  integrandF = f.back();
  f.pop_back();
}

MixedDae deriveEquations(Model& model, std::span<const double> parameters) {
  Graph& graph = *model.graph;
  const Expr zero = graph.constant(0);
  const std::vector<Expr> velocities = eachCoordinate(model, &Coordinate::velocity);
  const std::size_t n = velocities.size();

  MixedDae dae;
  for (const Parameter& parameter : model.parameters) dae.parameters.push_back(parameter.symbol);
  dae.y = eachCoordinate(model, &Coordinate::position);
  for (const Constraint& constraint : model.holonomic) {
    dae.g.push_back(constraint.expression);
    dae.lambda.push_back(constraint.multiplier);
  }
  for (const Constraint& constraint : model.nonholonomic) {
    dae.k.push_back(constraint.expression);
    dae.psi.push_back(constraint.multiplier);
  }

  std::vector<Expr> applied = negated(gradient(model.dissipation ? model.dissipation : zero, velocities));
  for (std::size_t i = 0; i < n; ++i) {
    if (model.coordinates[i].force) applied[i] += model.coordinates[i].force;
  }
  const Expr holonomicTerm = dot(graph, dae.lambda, dae.g);
  dae.r = negated(gradient(holonomicTerm, dae.y));
  dae.f = negated(gradient(dot(graph, dae.psi, dae.k), velocities));
  dae.integrandR = partial(holonomicTerm, graph.time());
  dae.integrandF =
      dot(graph, velocities, applied) - dot(graph, dae.psi, nonholonomicVelocities(dae.k, velocities));

  if (model.hamiltonian) {
    dae.z = dae.p = eachCoordinate(model, &Coordinate::momentum);
    const std::vector<Expr> slopes = gradient(model.hamiltonian, joined({dae.y, dae.z}));
    dae.v.assign(slopes.begin() + static_cast<std::ptrdiff_t>(n), slopes.end());
    for (std::size_t i = 0; i < n; ++i) dae.f[i] += applied[i] - slopes[i];
    dae.f = substitute(dae.f, velocities, dae.v);
    dae.k = substitute(dae.k, velocities, dae.v);
    dae.integrandF = substitute(dae.integrandF, velocities, dae.v) + partial(model.hamiltonian, graph.time());
    dae.monitor = model.hamiltonian;
    return dae;
  }

  dae.z = dae.v = velocities;
  dae.p = gradient(model.lagrangian, velocities);
  dae.monitor = dot(graph, velocities, dae.p) - model.lagrangian;
  dae.integrandF -= partial(model.lagrangian, graph.time());
  const Expr lagrangian = model.lagrangian + inertiaForMasslessParts(model, dae, parameters);
  if (lagrangian != model.lagrangian) dae.p = gradient(lagrangian, velocities);
  const std::vector<Expr> slopes = gradient(lagrangian, dae.y);
  for (std::size_t i = 0; i < n; ++i) dae.f[i] += applied[i] + slopes[i];
  return dae;
}

}  // namespace vinculum
