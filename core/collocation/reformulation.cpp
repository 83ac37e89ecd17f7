#include "core/collocation/reformulation.h"

#include <algorithm>
#include <unordered_set>

#include "core/symbolic/calculus.h"

namespace vinculum {
namespace {

using Levels = std::vector<std::vector<Expr>>;

std::unordered_set<std::uint32_t> idsOf(std::span<const Expr> variables) {
  std::unordered_set<std::uint32_t> ids;
  for (const Expr variable : variables) ids.insert(variable.id());
  return ids;
}

void append(std::vector<Expr>& to, const std::vector<Expr>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

// (d/dt + damping)^n of the constraint, whose n-th derivative is of index 2.
Expr baumgarte(std::vector<Expr> levels, Expr damping) {
  for (levels.pop_back(); levels.size() > 1; levels.pop_back()) {
    for (std::size_t l = 0; l + 1 < levels.size(); ++l) levels[l] = levels[l + 1] + damping * levels[l];
  }
  return levels.front();
}

// Adds a μ for each function, and returns C'μ, with C their Jacobian; empty where a column of C is zero.
std::vector<Expr> addStabilisers(ImplicitSystem& system, const std::vector<Expr>& functions,
                                 const std::vector<Expr>& variables) {
  const std::size_t first = system.unknowns.size();
  for (const Expr function : functions) system.unknowns.push_back({function.graph().variable("μ"), 0});
  std::vector<Expr> pushes(variables.size());
  const SparseExprs matrix = jacobian(functions, variables);
  for (std::size_t e = 0; e < matrix.values.size(); ++e) {
    const Expr term = matrix.values[e] * system.unknowns[first + matrix.rows[e]].variable;
    Expr& push = pushes[matrix.columns[e]];
    push = push ? push + term : term;
  }
  return pushes;
}

void projectInvariants1(const ConstrainedSystem& given, const Levels& levels, Reformulated& result) {
  ImplicitSystem& system = result.system;
  const auto known = idsOf(given.knownRates);
  std::vector<Expr> velocities;
  for (const Expr variable : stateVariables(system.unknowns)) {
    const Expr rate = variable.graph().rate(variable);
    if (!known.contains(rate.id())) velocities.push_back(variable);
  }
  const auto highest = idsOf(highestDerivatives(system.unknowns));
  std::erase_if(velocities, [&](Expr v) { return !highest.contains(v.graph().rate(v).id()); });

  for (std::size_t c = 0; c < levels.size(); ++c) {
    system.residuals.push_back(levels[c].back());
    result.stabiliser[c] = static_cast<int>(system.unknowns.size() + c);
  }
  const std::vector<Expr> pushes = addStabilisers(system, result.collocated, velocities);
  std::vector<Expr> from, to;
  for (std::size_t i = 0; i < velocities.size(); ++i) {
    if (!pushes[i]) continue;
    from.push_back(velocities[i].graph().rate(velocities[i]));
    to.push_back(from.back() - pushes[i]);
  }
  system.residuals = substitute(system.residuals, from, to);
  append(system.residuals, result.collocated);
}

void projectInvariants2(const Levels& levels, Reformulated& result) {
  ImplicitSystem& system = result.system;
  std::vector<Expr> invariants;
  for (std::size_t c = 0; c < levels.size(); ++c) {
    const bool onPositions = levels[c].size() > 2;
    system.residuals.push_back(onPositions ? levels[c].back() : levels[c].front());
    result.collocated[c] = levels[c].front();
    if (!onPositions) continue;
    result.stabiliser[c] = static_cast<int>(system.unknowns.size() + invariants.size());
    invariants.push_back(levels[c].front());
  }
  append(system.residuals, invariants);
  const std::vector<Expr> state = stateVariables(system.unknowns);
  const std::vector<Expr> pushes = addStabilisers(system, invariants, state);
  std::vector<Expr> from, to;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!pushes[i]) continue;
    Graph& graph = state[i].graph();
    const Expr shift = graph.variable("φ");
    system.unknowns.push_back({shift, 1});
    system.residuals.push_back(graph.rate(shift) - pushes[i]);
    result.shifted.push_back(static_cast<int>(i));
    from.push_back(state[i]);
    to.push_back(state[i] + shift);
  }
  system.residuals = substitute(system.residuals, from, to);
  result.collocated = substitute(result.collocated, from, to);
}

}  // namespace

Levels constraintLevels(const ConstrainedSystem& system) {
  const auto highest = idsOf(highestDerivatives(system.dynamics.unknowns));
  const std::size_t deepest = stateVariables(system.dynamics.unknowns).size();
  Levels levels;
  std::vector<std::size_t> open;
  for (const Expr constraint : system.constraints) {
    open.push_back(levels.size());
    levels.push_back({constraint});
  }
  for (std::size_t depth = 0; depth < deepest && !open.empty(); ++depth) {
    // Derivatives can double in size at each level, and one that never arrives would exhaust the memory.
    if (depth > 2 && system.constraints.front().graph().reachable(levels[open.front()]).size() > 200000)
      break;
    std::vector<Expr> next;
    for (const std::size_t c : open) next.push_back(levels[c].back());
    next = substitute(timeDerivatives(next), system.knownRates, system.knownValues);
    for (std::size_t i = 0; i < open.size(); ++i) levels[open[i]].push_back(next[i]);
    std::erase_if(open, [&](std::size_t c) {
      const std::vector<Expr> variables = variablesOf(levels[c].back());
      if (std::ranges::any_of(variables, [&](Expr v) { return highest.contains(v.id()); })) return true;
      const bool moves =
          std::ranges::any_of(variables, [](Expr v) { return !v.isFixed() && v != v.graph().time(); });
      if (!moves) levels[c].clear();
      return !moves;
    });
  }
  for (const std::size_t c : open) levels[c].clear();
  return levels;
}

Reformulated reformulate(const ConstrainedSystem& system, Reformulation form, Expr damping) {
  Levels levels = constraintLevels(system);
  Reformulated result{system.dynamics, std::vector<int>(levels.size(), -1), {}, {}};
  for (std::size_t c = 0; c < levels.size(); ++c) {
    const Expr constraint = system.constraints[c];
    // One that restrains nothing keeps its row, for the caller to switch off as redundant.
    if (levels[c].empty()) levels[c] = {constraint, constraint};
    result.collocated.push_back(form == Reformulation::Baumgarte
                                    ? baumgarte(levels[c], damping ? damping : constraint.graph().constant(1))
                                    : levels[c][levels[c].size() - 2]);
  }
  if (form == Reformulation::Invariants1) {
    projectInvariants1(system, levels, result);
  } else if (form == Reformulation::Invariants2) {
    projectInvariants2(levels, result);
  } else {
    append(result.system.residuals, result.collocated);
  }
  return result;
}

}  // namespace vinculum
