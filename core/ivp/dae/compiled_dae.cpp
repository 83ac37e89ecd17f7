#include "core/ivp/dae/compiled_dae.h"

#include <set>

#include "core/ivp/dae/collocation_form.h"
#include "core/ivp/dae/switches.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"

namespace vinculum {
namespace {

/// Time derivatives along y' = v, with z held still.
std::vector<Expr> driftRates(const MixedDae& dae, const std::vector<Expr>& functions) {
  Graph& graph = dae.y.front().graph();
  return directionalDerivatives(functions, joined({dae.y, {graph.time()}}),
                                joined({dae.v, {graph.constant(1)}}));
}

std::vector<Expr> diagonalOf(const std::vector<Expr>& functions, const std::vector<Expr>& variables) {
  std::vector<Expr> diagonal(variables.size(), variables.front().graph().constant(0));
  const SparseExprs matrix = jacobian(functions, variables);
  for (std::size_t i = 0; i < matrix.values.size(); ++i) {
    if (matrix.rows[i] == matrix.columns[i]) diagonal[matrix.rows[i]] = matrix.values[i];
  }
  return diagonal;
}

}  // namespace

std::vector<Expr> hiddenConstraints(const MixedDae& dae) {
  return driftRates(dae, dae.g);
}

CompiledDae::CompiledDae(MixedDae dae, std::recursive_mutex& graphMutex)
    : dae_(std::move(dae)), velocityIsZ_(dae_.v == dae_.z), graphMutex_(graphMutex) {
  const std::scoped_lock lock(graphMutex_);
  Graph& graph = dae_.y.front().graph();
  const std::vector<Expr> time{graph.time()};
  const int n = size();
  for (Expr* optional : {&dae_.integrandF, &dae_.integrandR, &dae_.monitor}) {
    if (!*optional) *optional = graph.constant(0);
  }
  hasIntegrand_ = !dae_.integrandF.isZero() || !dae_.integrandR.isZero();
  dependsOnTime_ = dependsOn(joined({dae_.v, dae_.p, dae_.f, dae_.r, dae_.g, dae_.k}), time);

  const std::vector<Expr> u = newVariables(graph, n, "u");
  const std::vector<Expr> place = joined({time, dae_.y});
  const std::vector<Expr> forceNodes = newVariables(graph, n + 1, "force node");
  const std::vector<Expr> constraintNodes = newVariables(graph, n + 1, "constraint node");
  const int t = 3 * n + constraintCount();
  inputs_ = {0, n, 2 * n, 3 * n, 3 * n + holonomicCount(), t, t + 1, t + 2, t + n + 2, t + n + 3};

  const std::vector<Expr> constraints = joined({hiddenConstraints(dae_), dae_.k});
  std::vector<Expr> accelerations = negated(driftRates(dae_, joined({dae_.p, constraints})));
  for (int i = 0; i < n; ++i) accelerations[i] += dae_.f[i] + dae_.r[i];

  std::vector<std::vector<Expr>> sections(Switches + 1);
  sections[Stage] = joined({dae_.p, dae_.f, dae_.k, substitute(dae_.r, place, forceNodes),
                            substitute(dae_.g, place, constraintNodes)});
  sections[Point] = joined({dae_.p, dae_.r, dae_.g, constraints, {dae_.monitor, dae_.integrandR}});
  for (const auto& [index, level] : dae_.levels) sections[Point].push_back(level);
  sections[Matrix] = saddleMatrix(constraints);
  sections[Integrands] = {dae_.integrandF, substitute(dae_.integrandR, place, forceNodes)};
  sections[Acceleration] = accelerations;
  sections[Weights] = weights();
  sections[Switches] = switches_ = findSwitches(joined({dae_.v, dae_.p, dae_.f, dae_.r, dae_.g, dae_.k}));
  switchesUseMultipliers_ = dependsOn(sections[Switches], joined({dae_.lambda, dae_.psi}));
  sections[Features] = listFeatures(sections[Switches]);
  parts_ = findParts(dae_);
  if (!velocityIsZ_) {
    sections[Velocity] = dae_.v;
    const std::vector<Expr> displacements = directionalDerivatives(dae_.v, dae_.z, u);
    std::vector<Expr> rates = driftRates(dae_, dae_.v);
    for (int i = 0; i < n; ++i) rates[i] += displacements[i];
    sections[Rates] = joined({rates, displacements});
  }
  isLinearInMultipliers_ = !dependsOn(sections[Matrix], joined({dae_.lambda, dae_.psi}));
  isLinear_ = isLinearInMultipliers_ && !dependsOn(sections[Matrix], dae_.z);
  inputVariables_ = joined({dae_.y, dae_.z, u, dae_.lambda, dae_.psi, time, forceNodes, constraintNodes});
  stageOutputs_ = joined({sections[Stage], sections[Velocity]});
  pointOutputs_ = joined({dae_.p, dae_.r, dae_.g, constraints});
  tape_ = std::make_shared<Tape>(dae_.parameters, inputVariables_, sections);
}

std::vector<Expr> CompiledDae::saddleMatrix(const std::vector<Expr>& constraints) {
  const int n = size();
  std::vector<Expr> values;
  std::vector<SparseEntry> entries;
  const auto addBlock = [&](const SparseExprs& block, int firstRow, int firstColumn) {
    const auto begin = static_cast<std::ptrdiff_t>(entries.size());
    for (std::size_t i = 0; i < block.values.size(); ++i) {
      entries.push_back(
          {firstRow + block.rows[i], firstColumn + block.columns[i], static_cast<int>(values.size())});
      values.push_back(block.values[i]);
    }
    return std::vector<SparseEntry>(entries.begin() + begin, entries.end());
  };
  addBlock(jacobian(dae_.p, dae_.z), 0, 0);
  holonomicColumns_ = addBlock(jacobian(negated(dae_.r), dae_.lambda), 0, n);
  constraintColumns_ = addBlock(jacobian(negated(dae_.f), dae_.psi), 0, n + holonomicCount());
  constraintColumns_.insert(constraintColumns_.end(), holonomicColumns_.begin(), holonomicColumns_.end());
  constraintRows_ = addBlock(jacobian(constraints, dae_.z), n, 0);
  for (const SparseEntry& entry : constraintRows_) {
    if (entry.row >= n + holonomicCount()) nonholonomicRows_.push_back(entry);
  }
  pattern_ = std::make_unique<SaddlePattern>(n, n + constraintCount(), std::move(entries));
  return values;
}

std::vector<Expr> CompiledDae::listFeatures(const std::vector<Expr>& switches) {
  features_ = findSmoothFeatures(switches);
  switchFeatureCount_ = features_.size();
  std::set<std::pair<Feature::Kind, std::uint32_t>> known;
  for (const Feature& feature : features_) known.emplace(feature.kind, feature.argument.id());
  for (const Feature& feature :
       findSmoothFeatures(joined({dae_.v, dae_.p, dae_.f, dae_.r, dae_.g, dae_.k}))) {
    if (!known.contains({feature.kind, feature.argument.id()})) features_.push_back(feature);
  }
  std::vector<Expr> arguments = argumentsOf(features_);
  featuresUseMultipliers_ = !arguments.empty() && dependsOn(arguments, joined({dae_.lambda, dae_.psi}));
  return arguments;
}

std::vector<Expr> CompiledDae::weights() const {
  std::vector<Expr> momentumSlopes = diagonalOf(dae_.p, dae_.z);
  if (velocityIsZ_) return momentumSlopes;
  const std::vector<Expr> velocitySlopes = diagonalOf(dae_.v, dae_.z);
  std::vector<Expr> result;
  for (int i = 0; i < size(); ++i) result.push_back(momentumSlopes[i] * velocitySlopes[i]);
  for (int i = 0; i < size(); ++i) result.push_back(momentumSlopes[i] / velocitySlopes[i]);
  return result;
}

std::shared_ptr<const CompiledDae::Slopes> CompiledDae::slopes() const {
  const std::scoped_lock lock(graphMutex_);
  if (slopes_) return slopes_;
  Slopes slopes;
  std::vector<std::vector<Expr>> sections(2);
  for (int side = 0; side < (dae_.k.empty() ? 1 : 2); ++side) {
    const SparseExprs matrix = jacobian(side == 0 ? stageOutputs_ : pointOutputs_, inputVariables_);
    for (int e = 0; e < static_cast<int>(matrix.values.size()); ++e) {
      slopes.entries[side].push_back({matrix.rows[e], matrix.columns[e], e});
    }
    sections[side] = matrix.values;
  }
  slopes.tape = std::make_shared<Tape>(dae_.parameters, inputVariables_, sections, 0);
  return slopes_ = std::make_shared<Slopes>(std::move(slopes));
}

std::shared_ptr<const CollocationForm> CompiledDae::collocation(Method points, int stages, Reformulation form,
                                                                bool secondOrder) const {
  const std::scoped_lock lock(graphMutex_);
  auto& compiled = forms_[{points, stages, form, secondOrder}];
  if (!compiled) compiled = std::make_shared<CollocationForm>(dae_, points, stages, form, secondOrder);
  return compiled;
}

}  // namespace vinculum
