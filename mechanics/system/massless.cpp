#include "mechanics/system/massless.h"

#include <algorithm>
#include <cmath>

#include "core/disjoint_sets.h"
#include "core/ivp/point/rounding.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "core/tape/evaluator.h"
#include "mechanics/system/equations.h"

namespace vinculum {
namespace {

/// The expressions at the typed start in lane 0, and at states near it in the others.
std::vector<Lanes> nearStart(const Model& model, const MixedDae& dae, std::span<const double> parameters,
                             const std::vector<Expr>& expressions) {
  std::vector<Expr> typed = joined({eachCoordinate(model, &Coordinate::initialPosition),
                                    eachCoordinate(model, &Coordinate::initialVelocity)});
  for (Expr& value : typed) value = value ? value : model.graph->constant(0);
  const std::vector<double> start = evaluate(typed, dae.parameters, parameters);
  const std::vector<Expr> inputs = joined({dae.y, dae.z, {model.graph->time()}});
  Evaluator evaluator(
      std::make_shared<Tape>(dae.parameters, inputs, std::vector<std::vector<Expr>>{expressions}),
      parameters);
  for (int i = 0; i < static_cast<int>(start.size()); ++i) {
    for (int lane = 0; lane < laneCount; ++lane) {
      evaluator.inputs()[i][lane] =
          start[i] + Rounding::sign(i, lane) * lane * 1e-3 * (start[i] != 0 ? start[i] : 1e-3);
    }
  }
  evaluator.inputs()[start.size()] = broadcast(model.settings.start);
  evaluator.run();
  return {evaluator.outputs(), evaluator.outputs() + expressions.size()};
}

/// Marks all coordinates that share a singular block of the mass matrix.
std::vector<bool> inSingularBlocks(int n, const SparseExprs& mass, const std::vector<Lanes>& values) {
  std::vector<SparseEntry> entries;
  DisjointSets blocks(n);
  for (int e = 0; e < static_cast<int>(mass.values.size()); ++e) {
    entries.push_back({mass.rows[e], mass.columns[e], e});
    blocks.join(mass.rows[e], mass.columns[e]);
  }
  const SaddlePattern pattern(n, n, std::move(entries));
  std::vector<Lanes> pivots(n);
  std::vector<Lanes> sizes(n);
  LaneLu(pattern).factor(chosenKernels().wide, values.data(),
                         {.pivots = pivots.data(), .sizes = sizes.data()});
  std::vector<bool> singular(n, false);
  for (int i = 0; i < n; ++i) {
    // A mass that is only rounding at the start shows beside its own value nearby.
    const double size = largestLane(sizes[i]);
    for (int lane = 0; lane < laneCount; ++lane) {
      if (pivots[i][lane] <= 1e-6 * (std::isnan(size) ? sizes[i][lane] : size))
        singular[blocks.find(i)] = true;
    }
  }
  for (int i = 0; i < n; ++i) singular[i] = singular[blocks.find(i)];
  return singular;
}

}  // namespace

Expr inertiaForMasslessParts(const Model& model, const MixedDae& dae, std::span<const double> parameters) {
  Expr inertia = model.graph->constant(0);
  if (dae.g.empty() && dae.k.empty()) return inertia;
  const int n = static_cast<int>(dae.y.size());
  const SparseExprs mass = jacobian(dae.p, dae.z);
  const std::vector<Lanes> massValues = nearStart(model, dae, parameters, mass.values);
  const std::vector<bool> singular = inSingularBlocks(n, mass, massValues);
  if (std::none_of(singular.begin(), singular.end(), [](bool marked) { return marked; })) return inertia;

  const std::vector<Expr> constraints = joined({hiddenConstraints(dae), dae.k});
  const SparseExprs slopes = jacobian(constraints, dae.z);
  const std::vector<Lanes> slopeValues = nearStart(model, dae, parameters, slopes.values);
  const auto squareOf = [&](std::size_t e) {
    Lanes squares = slopeValues[e];
    for (double& value : squares.lane) value *= value;
    const double nearby = largestLane(squares);
    return std::isnan(nearby) ? squares[0] : nearby;
  };

  // Within a block the largest mass stands for all, as the others may be small only in this pose.
  std::vector<double> masses(n, 0);
  for (std::size_t e = 0; e < mass.values.size(); ++e) {
    if (mass.rows[e] == mass.columns[e]) masses[mass.rows[e]] = std::abs(massValues[e][0]);
  }
  const std::vector<double> own = masses;
  for (std::size_t e = 0; e < mass.values.size(); ++e) {
    if (singular[mass.rows[e]]) masses[mass.rows[e]] = std::max(masses[mass.rows[e]], own[mass.columns[e]]);
  }

  // Each ρ is the mass that its constraint feels; what has no mass takes that of its constraints.
  std::vector<double> weights(constraints.size(), 0);
  std::vector<bool> needed(constraints.size(), false);
  for (bool spreading = true; spreading;) {
    spreading = false;
    std::vector<double> mobility(constraints.size(), 0);
    for (std::size_t e = 0; e < slopes.values.size(); ++e) {
      if (singular[slopes.columns[e]]) needed[slopes.rows[e]] = true;
      if (masses[slopes.columns[e]] > 0) mobility[slopes.rows[e]] += squareOf(e) / masses[slopes.columns[e]];
    }
    for (std::size_t c = 0; c < constraints.size(); ++c) {
      if (weights[c] == 0 && mobility[c] > 0) weights[c] = 1 / mobility[c];
    }
    std::vector<double> lent(n, 0);
    for (std::size_t e = 0; e < slopes.values.size(); ++e)
      lent[slopes.columns[e]] += weights[slopes.rows[e]] * squareOf(e);
    for (int i = 0; i < n; ++i) {
      if (masses[i] > 0 || !(lent[i] > 0)) continue;
      masses[i] = lent[i];
      spreading = true;
    }
  }
  for (std::size_t c = 0; c < constraints.size(); ++c) {
    if (needed[c]) inertia += (weights[c] > 0 ? weights[c] / 2 : 0.5) * square(constraints[c]);
  }
  return inertia;
}

}  // namespace vinculum
