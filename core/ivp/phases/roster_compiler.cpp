#include "core/ivp/phases/roster_compiler.h"

#include <algorithm>
#include <utility>

#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"

namespace vinculum {

RosterCompiler::RosterCompiler(const NonsmoothDae& system, const Roster& roster)
    : system_(system),
      dae_(system.equations()),
      graph_(dae_.y.front().graph()),
      made_(std::make_shared<RosterDae>()) {
  made_->roster = roster;
}

std::shared_ptr<const RosterDae> RosterCompiler::compile() {
  const auto mayTurn = [](const Site& site) { return site.slip.size() > 1; };
  if (system_.forcesUseMultipliers() || std::ranges::any_of(system_.sites(), mayTurn)) moveMultipliersIntoF();
  declareSites();
  addFrictions();
  addPoints();
  made_->dae = std::make_unique<CompiledDae>(std::move(dae_), system_.graphMutex_);
  return made_;
}

// SPARK has λ at other nodes than f, so f could use it only at a loss of order. And g leaves a noise of
// rounding over h in the velocities, which would hide the end of a slip that short steps close in on. The
// multipliers keep their order and their values.
void RosterCompiler::moveMultipliersIntoF() {
  for (std::size_t c = 0; c < dae_.g.size(); ++c) dae_.levels.emplace_back(static_cast<int>(c), dae_.g[c]);
  dae_.k = joined({hiddenConstraints(dae_), dae_.k});
  dae_.psi = joined({dae_.lambda, dae_.psi});
  for (std::size_t i = 0; i < dae_.f.size(); ++i) dae_.f[i] += std::exchange(dae_.r[i], graph_.constant(0));
  dae_.integrandF += std::exchange(dae_.integrandR, graph_.constant(0));
  dae_.g.clear();
  dae_.lambda.clear();
}

void RosterCompiler::declareSites() {
  const auto addParameters = [&](int count) {
    const int first = static_cast<int>(dae_.parameters.size());
    for (int i = 0; i < count; ++i) dae_.parameters.push_back(graph_.parameter("mode"));
    return first;
  };
  const std::vector<Site>& sites = system_.sites();
  made_->places.resize(sites.size());
  for (int index = 0; index < std::ssize(sites); ++index) {
    const Site& site = sites[index];
    if (site.kind != Site::Kind::Friction && !made_->roster.sites.contains(index)) continue;
    made_->places[index] = {static_cast<int>(dae_.g.size() + dae_.k.size()),
                            addParameters(RosterDae::ParametersOfASite)};
    if (site.gap) dae_.levels.emplace_back(static_cast<int>(dae_.k.size()), site.gap);
    append(dae_.k, system_.inState(system_.ratesOf(site)));
    append(dae_.psi, newVariables(graph_, site.rowCount(), "hold"));
  }
  for (const auto& coupling : made_->roster.couplings)
    made_->couplings[coupling] = addParameters(sites[coupling.second].rowCount());
}

Expr RosterCompiler::parameterOf(int site, int which) const {
  return dae_.parameters[made_->places[site].parameter + which];
}

Expr RosterCompiler::multiplierOf(int site, int row) const {
  return dae_.psi[made_->places[site].constraint + row - dae_.g.size()];
}

std::vector<Expr> RosterCompiler::directionOf(int site, const std::vector<Expr>& slip) const {
  // Unless the slip turns, nothing here varies, so that no watch takes its noise for a feature.
  const Expr isTurning = parameterOf(site, RosterDae::IsTurning);
  std::vector<Expr> direction;
  for (const Expr component : slip)
    direction.push_back(apply(Op::Select, isTurning, component, graph_.constant(1)));
  if (slip.size() > 1) direction = slipDirection(direction);
  for (int i = 0; i < std::ssize(slip); ++i) {
    const Expr given = parameterOf(site, RosterDae::FirstDirection + i);
    direction[i] = slip.size() > 1 ? apply(Op::Select, isTurning, direction[i], given) : given;
  }
  return direction;
}

void RosterCompiler::addFrictions() {
  const std::vector<TypedFriction>& frictions = system_.typedFrictions().all();
  std::vector<bool> wanted;
  std::vector<Expr> shares, values, rests;
  for (int site = 0; site < std::ssize(frictions); ++site) {
    const TypedFriction& friction = frictions[site];
    wanted.push_back(made_->places[site].constraint >= 0);
    if (!wanted.back()) continue;
    append(shares, friction.share);
    rests.push_back(friction.atRest);
    if (friction.isKink) {
      values.push_back(apply(Op::Select, parameterOf(site, RosterDae::IsHeld), multiplierOf(site, 0),
                             apply(Op::Sign, friction.slip[0])));
      continue;
    }
    const std::vector<Expr> direction = directionOf(site, friction.slip);
    for (int i = 0; i < std::ssize(direction); ++i) values.push_back(direction[i] + multiplierOf(site, i));
  }
  if (shares.empty()) return;
  const std::vector<Expr> lifted =
      system_.typedFrictions().lifted(joined({dae_.f, {dae_.integrandF}}), wanted);
  if (dependsOn(lifted, rests)) compileRestBounds({lifted.begin(), lifted.end() - 1}, shares, values);
  append(shares, rests);
  values.resize(shares.size(), graph_.constant(0));
  dae_.f = substitute(lifted, shares, values);
  dae_.integrandF = dae_.f.back();
  dae_.f.pop_back();
}

// What is typed for a slip of exactly 0 widens the blend: either as the force that holds it, or as a larger
// factor of its sign.
void RosterCompiler::compileRestBounds(const std::vector<Expr>& lifted, const std::vector<Expr>& shares,
                                       const std::vector<Expr>& values) {
  const std::vector<TypedFriction>& frictions = system_.typedFrictions().all();
  const Expr zero = graph_.constant(0), one = graph_.constant(1);
  std::vector<Expr> bounds(frictions.size(), one), rests, firstShares;
  for (const TypedFriction& friction : frictions) {
    rests.push_back(friction.atRest);
    firstShares.push_back(friction.share[0]);
  }
  const auto byFriction = [&](const std::vector<Expr>& variables) {
    const SparseExprs slopes = jacobian(lifted, variables);
    std::vector<std::vector<Expr>> columns(frictions.size());
    for (std::size_t e = 0; e < slopes.values.size(); ++e)
      columns[slopes.columns[e]].push_back(slopes.values[e]);
    return columns;
  };
  const auto jumps = byFriction(firstShares), holds = byFriction(rests);
  for (std::size_t site = 0; site < frictions.size(); ++site) {
    if (holds[site].empty() || jumps[site].empty()) continue;
    const auto squaredAt = [&](const std::vector<Expr>& column, Expr atRest) {
      std::vector<Expr> to(frictions[site].share.size(), zero);
      to.push_back(atRest);
      const std::vector<Expr> entries =
          substitute(column, joined({frictions[site].share, {rests[site]}}), to);
      return dot(graph_, entries, entries);
    };
    const Expr atRest = apply(Op::Max, squaredAt(holds[site], zero), squaredAt(jumps[site], one));
    bounds[site] = sqrt(atRest / squaredAt(jumps[site], zero));
  }
  std::vector<Expr> to = values;
  to.resize(shares.size() + rests.size(), zero);
  const std::vector<Expr> inputs = joined(
      {dae_.y, dae_.z, newVariables(graph_, dae_.y.size(), "u"), dae_.lambda, dae_.psi, {graph_.time()}});
  made_->restBounds =
      std::make_shared<Tape>(dae_.parameters, inputs,
                             std::vector<std::vector<Expr>>{substitute(bounds, joined({shares, rests}), to)});
}

void RosterCompiler::addPoints() {
  const std::vector<Expr>& velocities = system_.velocities_;
  std::vector<Expr> rates, holding, sliding;
  for (const int index : made_->roster.sites) {
    const Site& site = system_.sites()[index];
    if (site.kind != Site::Kind::Point) continue;
    append(rates, system_.ratesOf(site));
    for (int row = 0; row < site.rowCount(); ++row) holding.push_back(-multiplierOf(index, row));
    Expr normal = graph_.constant(0);
    for (auto at = made_->couplings.lower_bound({index, 0});
         at != made_->couplings.end() && at->first.first == index; ++at) {
      const int source = at->first.second;
      for (int row = 0; row < system_.sites()[source].rowCount(); ++row)
        normal += dae_.parameters[at->second + row] * multiplierOf(source, row);
    }
    sliding.push_back(graph_.constant(0));
    for (const Expr along : directionOf(index, site.slip))
      sliding.push_back(-(parameterOf(index, RosterDae::Coefficient) * normal * along));
  }
  if (rates.empty()) return;

  const std::vector<Expr> standIns = newVariables(graph_, rates.size(), "force");
  std::vector<Expr> forces;
  for (std::size_t row = 0; row < rates.size(); ++row) forces.push_back(holding[row] + sliding[row]);
  const std::vector<Expr> generalised =
      system_.inState(substitute(gradient(dot(graph_, standIns, rates), velocities), standIns, forces));
  for (std::size_t i = 0; i < dae_.f.size(); ++i) dae_.f[i] += generalised[i];

  // A force that holds a rate at 0 works only as far as the surface moves.
  const std::vector<Expr> ofSurface =
      substitute(rates, velocities, std::vector(velocities.size(), graph_.constant(0)));
  dae_.integrandF += system_.inState({dot(graph_, sliding, rates) - dot(graph_, forces, ofSurface)}).front();
}

}  // namespace vinculum
