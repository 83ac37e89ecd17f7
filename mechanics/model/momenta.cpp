#include "mechanics/model/momenta.h"

#include <algorithm>

#include "core/symbolic/calculus.h"
#include "mechanics/model/dependence.h"

namespace vinculum {

std::vector<Expr> momentaAsVelocities(const Model& model, const std::vector<Expr>& expressions) {
  std::vector<Expr> momenta;
  for (const Coordinate& coordinate : model.coordinates) momenta.push_back(coordinate.momentum);
  if (!model.hamiltonian || !dependsOn(expressions, momenta)) return expressions;

  const std::vector<Expr> velocities = gradient(model.hamiltonian, momenta);
  const std::vector<Expr> atRest =
      substitute(velocities, momenta, std::vector(momenta.size(), model.graph->constant(0)));
  const SparseExprs mobility = jacobian(velocities, momenta);
  Dependence dependence(model);
  std::vector<Expr> replacements = momenta;
  for (std::size_t entry = 0; entry < mobility.values.size(); ++entry) {
    const int i = mobility.rows[entry];
    const auto row = std::equal_range(mobility.rows.begin(), mobility.rows.end(), i);
    if (row.second - row.first > 1 || mobility.columns[entry] != i) continue;
    if ((dependence.of(mobility.values[entry]) & Dependence::Momentum) != 0) continue;
    replacements[i] = (model.coordinates[i].velocity - atRest[i]) / mobility.values[entry];
  }
  return substitute(expressions, momenta, replacements);
}

}  // namespace vinculum
