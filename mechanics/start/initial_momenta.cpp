#include "mechanics/start/initial_momenta.h"

#include <algorithm>
#include <cmath>

#include "core/linear/sparse_lu.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"

namespace vinculum {

void findMomenta(const System& system, std::span<const double> parameters, State& state,
                 const std::vector<bool>& isVelocity) {
  const auto lock = system.lockGraph();
  const MixedDae& dae = system.equations();
  const int n = static_cast<int>(dae.y.size());
  std::vector<Expr> given = dae.z;
  for (int i = 0; i < n; ++i) given[i] = isVelocity[i] ? dae.v[i] : given[i];
  const SparseExprs slopes = jacobian(given, dae.z);
  const std::vector<Expr> variables = joined({dae.z, dae.y, dae.parameters, {system.model().graph->time()}});
  std::vector<double> values(n, 0);
  values.insert(values.end(), state.y.begin(), state.y.end());
  values.insert(values.end(), parameters.begin(), parameters.end());
  values.push_back(state.t);

  SparseLu lu(n, slopes.rows, slopes.columns);
  for (int iteration = 0; iteration < 100; ++iteration) {
    std::vector<double> step = evaluate(given, variables, values);
    for (int i = 0; i < n; ++i) step[i] -= state.x[i];
    const bool met = std::all_of(step.begin(), step.end(), [](double residual) { return residual == 0; });
    if (!met && !lu.factor(evaluate(slopes.values, variables, values))) break;
    if (!met) lu.solve(step);
    double change = 0;
    double size = 0;
    for (int i = 0; i < n; ++i) {
      values[i] -= step[i];
      change += std::abs(step[i]);
      size += std::abs(values[i]);
    }
    if (!(change <= 1e-12 * size) || !std::isfinite(size)) continue;
    std::copy_n(values.begin(), n, state.x.begin());
    return;
  }
  throw Error(Failure::Input,
              "no momenta give the initial velocities under this hamiltonian; give each coordinate's "
              "`momentum` instead",
              system.model().coordinates.front().location);
}

}  // namespace vinculum
