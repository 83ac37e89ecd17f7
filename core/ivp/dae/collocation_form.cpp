#include "core/ivp/dae/collocation_form.h"

#include "core/collocation/reformulation.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"

namespace vinculum {

CollocationForm::CollocationForm(const MixedDae& dae, Method points, int stages, Reformulation form,
                                 bool secondOrder) {
  Graph& graph = dae.y.front().graph();
  const int n = static_cast<int>(dae.y.size());

  const std::vector<Expr> yRates = timeDerivatives(dae.y);
  const std::vector<Expr> z = secondOrder ? yRates : newVariables(graph, n, "z");
  const auto inState = [&](const std::vector<Expr>& functions) { return substitute(functions, dae.z, z); };

  ConstrainedSystem system;
  ImplicitSystem& dynamics = system.dynamics;
  dynamics.parameters = joined({dae.parameters, {graph.parameter("damping")}});
  dynamics.residuals = timeDerivatives(inState(dae.p));
  const std::vector<Expr> f = inState(dae.f);
  for (int i = 0; i < n; ++i) dynamics.residuals[i] -= f[i] + dae.r[i];
  if (secondOrder) {
    zDerivative = 1;
    for (const Expr y : dae.y) dynamics.unknowns.push_back({y, 2});
  } else {
    firstY = n;
    for (const Expr variable : joined({z, dae.y})) dynamics.unknowns.push_back({variable, 1});
    system.knownRates = yRates;
    system.knownValues = inState(dae.v);
    for (int i = 0; i < n; ++i) dynamics.residuals.push_back(yRates[i] - system.knownValues[i]);
  }
  firstMultiplier = static_cast<int>(dynamics.unknowns.size());
  for (const Expr multiplier : joined({dae.lambda, dae.psi})) dynamics.unknowns.push_back({multiplier, 0});
  system.constraints = inState(joined({dae.g, dae.k}));

  const Reformulated result = reformulate(system, form, dynamics.parameters.back());
  stabiliser = result.stabiliser;
  for (const int index : result.shifted) shifted.push_back(secondOrder ? index / 2 : index - n);
  element = std::make_shared<Element>(result.system,
                                      (points == Method::Radau ? radauRule : gaussRule)(stages).nodes);
}

}  // namespace vinculum
