#include "mechanics/system/massless.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/disjoint_sets.h"
#include "core/ivp/point/rounding.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "core/tape/evaluator.h"
#include "mechanics/system/equations.h"

namespace vinculum {
namespace {

/// Weights that are off by this factor cost a digit or so of the linear solves, and no more.
constexpr double widestWeightRatio = 32;

/// Evaluates expressions at the typed start in lane 0, and at states near it in the others.
class NearStart {
public:
  NearStart(const Model& model, const MixedDae& dae, const std::vector<Expr>& expressions)
      : count_(expressions.size()), time_(model.settings.start) {
    std::vector<Expr> typed = joined({eachCoordinate(model, &Coordinate::initialPosition),
                                      eachCoordinate(model, &Coordinate::initialVelocity)});
    for (Expr& value : typed) value = value ? value : model.graph->constant(0);
    stateSize_ = typed.size();
    start_ = std::make_shared<Tape>(dae.parameters, std::span<const Expr>(),
                                    std::vector<std::vector<Expr>>{typed});
    tape_ = std::make_shared<Tape>(dae.parameters, joined({dae.y, dae.z, {model.graph->time()}}),
                                   std::vector<std::vector<Expr>>{expressions});
  }

  std::vector<Lanes> operator()(std::span<const double> parameters) const {
    std::vector<double> start(stateSize_);
    Evaluator(start_, parameters)({}, start);
    Evaluator evaluator(tape_, parameters);
    for (int i = 0; i < static_cast<int>(start.size()); ++i) {
      for (int lane = 0; lane < laneCount; ++lane) {
        evaluator.inputs()[i][lane] =
            start[i] + Rounding::sign(i, lane) * lane * 1e-3 * (start[i] != 0 ? start[i] : 1e-3);
      }
    }
    evaluator.inputs()[start.size()] = broadcast(time_);
    evaluator.run();
    return {evaluator.outputs(), evaluator.outputs() + count_};
  }

private:
  std::size_t count_, stateSize_ = 0;
  double time_;
  std::shared_ptr<const Tape> start_, tape_;
};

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

/// The ρ of each constraint; 0 for those that touch no singular block.
std::vector<double> weightsOf(std::size_t constraintCount, const std::vector<bool>& singular,
                              const SparseExprs& mass, const std::vector<Lanes>& massValues,
                              const SparseExprs& slopes, const std::vector<Lanes>& slopeValues) {
  const int n = static_cast<int>(singular.size());
  const auto squareOf = [&](std::size_t e) {
    Lanes squares = slopeValues[e];
    for (double& value : squares.lane) value *= value;
    const double nearby = largestLane(squares);
    return std::isnan(nearby) ? squares[0] : nearby;
  };

  // Within a block the largest mass stands for all, as the others may be small only in this pose.
  std::vector<double> masses(n, 0);
  for (std::size_t e = 0; e < massValues.size(); ++e) {
    if (mass.rows[e] == mass.columns[e]) masses[mass.rows[e]] = std::abs(massValues[e][0]);
  }
  const std::vector<double> own = masses;
  for (std::size_t e = 0; e < massValues.size(); ++e) {
    if (singular[mass.rows[e]]) masses[mass.rows[e]] = std::max(masses[mass.rows[e]], own[mass.columns[e]]);
  }

  // Each ρ is the mass that its constraint feels; what has no mass takes that of its constraints.
  std::vector<double> weights(constraintCount, 0);
  std::vector<bool> needed(constraintCount, false);
  for (bool spreading = true; spreading;) {
    spreading = false;
    std::vector<double> mobility(constraintCount, 0);
    for (std::size_t e = 0; e < slopeValues.size(); ++e) {
      if (singular[slopes.columns[e]]) needed[slopes.rows[e]] = true;
      if (masses[slopes.columns[e]] > 0) mobility[slopes.rows[e]] += squareOf(e) / masses[slopes.columns[e]];
    }
    for (std::size_t c = 0; c < constraintCount; ++c) {
      if (weights[c] == 0 && mobility[c] > 0) weights[c] = 1 / mobility[c];
    }
    std::vector<double> lent(n, 0);
    for (std::size_t e = 0; e < slopeValues.size(); ++e)
      lent[slopes.columns[e]] += weights[slopes.rows[e]] * squareOf(e);
    for (int i = 0; i < n; ++i) {
      if (masses[i] > 0 || !(lent[i] > 0)) continue;
      masses[i] = lent[i];
      spreading = true;
    }
  }
  for (std::size_t c = 0; c < constraintCount; ++c)
    weights[c] = !needed[c] ? 0 : weights[c] > 0 ? weights[c] : 1;
  return weights;
}

/// Which blocks of the mass matrix are singular, and what makes up for that, at any values of the parameters.
class MasslessParts {
public:
  MasslessParts(const Model& model, const MixedDae& dae, std::span<const double> parameters)
      : mass_(jacobian(dae.p, dae.z)), massNearStart_(model, dae, mass_.values) {
    const std::vector<Lanes> massValues = massNearStart_(parameters);
    singular_ = inSingularBlocks(static_cast<int>(dae.y.size()), mass_, massValues);
    if (std::ranges::count(singular_, true) == 0) return;
    constraints_ = joined({hiddenConstraints(dae), dae.k});
    slopes_ = jacobian(constraints_, dae.z);
    slopesNearStart_.emplace(model, dae, slopes_.values);
    weights_ = weightsAt(parameters, massValues);
  }

  Expr inertia(Graph& graph) const {
    Expr sum = graph.constant(0);
    for (std::size_t c = 0; c < weights_.size(); ++c) {
      if (weights_[c] > 0) sum += weights_[c] / 2 * square(constraints_[c]);
    }
    return sum;
  }

  bool suits(std::span<const double> parameters) const {
    const std::vector<Lanes> massValues = massNearStart_(parameters);
    if (inSingularBlocks(static_cast<int>(singular_.size()), mass_, massValues) != singular_) return false;
    return std::ranges::equal(weightsAt(parameters, massValues), weights_, [](double a, double b) {
      return std::max(a, b) <= widestWeightRatio * std::min(a, b);
    });
  }

private:
  std::vector<double> weightsAt(std::span<const double> parameters,
                                const std::vector<Lanes>& massValues) const {
    if (!slopesNearStart_) return {};
    return weightsOf(constraints_.size(), singular_, mass_, massValues, slopes_,
                     (*slopesNearStart_)(parameters));
  }

  SparseExprs mass_;
  NearStart massNearStart_;
  std::vector<bool> singular_;
  // The rest is empty for a regular matrix.
  std::vector<Expr> constraints_;
  SparseExprs slopes_;
  std::optional<NearStart> slopesNearStart_;
  std::vector<double> weights_;
};

}  // namespace

Expr inertiaForMasslessParts(Model& model, const MixedDae& dae, std::span<const double> parameters) {
  if (dae.g.empty() && dae.k.empty()) return model.graph->constant(0);
  const auto parts = std::make_shared<const MasslessParts>(model, dae, parameters);
  model.conditions.emplace_back([parts, symbols = dae.parameters](FixedValues& valueOf) {
    std::vector<double> values;
    for (const Expr symbol : symbols) values.push_back(valueOf(symbol));
    return parts->suits(values);
  });
  return parts->inertia(*model.graph);
}

}  // namespace vinculum
