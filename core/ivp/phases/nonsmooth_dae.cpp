#include "core/ivp/phases/nonsmooth_dae.h"

#include <algorithm>

#include "core/ivp/phases/roster_compiler.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"

namespace vinculum {
namespace {

// A heap of bodies meets new rosters without end, and seldom an old one again.
constexpr std::size_t mostRostersKept = 64;

}  // namespace

NonsmoothDae::NonsmoothDae(Definition definition, std::recursive_mutex& graphMutex)
    : definition_(std::move(definition)),
      graphMutex_(graphMutex),
      velocities_(timeDerivatives(definition_.dae.y)),
      typed_(definition_.dae) {
  for (const TypedFriction& friction : typed_.all()) {
    if (friction.isKink) {
      sites_.push_back({Site::Kind::Kink, friction.slip[0], inState({timeDerivative(friction.slip[0])})});
    } else {
      sites_.push_back({Site::Kind::Friction, {}, friction.slip});
      ++frictionCount_;
    }
  }
  sites_.insert(sites_.end(), definition_.points.begin(), definition_.points.end());
  for (const CountedFriction& friction : counted()) countedSites_.push_back(typed_.indexOf(friction.slip));
  ideal_ = std::make_unique<CompiledDae>(idealised(), graphMutex_);
  if (!sites_.empty()) compileGapsAndLaws();
}

// A slip of 0 has no direction, and gives no force until a run finds the one that holds it.
MixedDae NonsmoothDae::idealised() const {
  MixedDae dae = definition_.dae;
  if (forcesUseMultipliers()) {
    dae.f = definition_.idealF;
    dae.integrandF = definition_.idealIntegrandF;
  }
  if (frictionCount_ == 0) return dae;
  std::vector<bool> wanted;
  std::vector<Expr> from, to;
  for (const TypedFriction& friction : typed_.all()) {
    wanted.push_back(!friction.isKink);
    const Expr squared = dot(friction.atRest.graph(), friction.slip, friction.slip);
    append(from, joined({friction.share, {friction.atRest}}));
    append(to, joined({slipDirection(friction.slip), {apply(Op::LessEqual, squared, 0 * squared)}}));
  }
  dae.f = substitute(typed_.lifted(joined({dae.f, {dae.integrandF}}), wanted), from, to);
  dae.integrandF = dae.f.back();
  dae.f.pop_back();
  return dae;
}

void NonsmoothDae::compileGapsAndLaws() {
  const MixedDae& dae = definition_.dae;
  Graph& graph = dae.y.front().graph();
  const Expr zero = graph.constant(0);
  std::vector<Expr> outputs;
  for (const Site& site : sites_) outputs.push_back(site.gap ? site.gap : zero);
  for (const Site& site : sites_)
    outputs.push_back(site.kind == Site::Kind::Kink ? site.slip[0] : site.presence ? site.presence : zero);
  std::vector<Expr> withFeatures;
  for (const Site& site : sites_) {
    if (site.hasFeatures) withFeatures.push_back(site.gap);
  }
  gapFeatures_ = findFeatures(withFeatures);
  gaps_ = std::make_shared<Tape>(dae.parameters, joined({dae.y, dae.z, {graph.time()}}),
                                 std::vector<std::vector<Expr>>{outputs, argumentsOf(gapFeatures_)});

  outputs.clear();
  for (const ContactLaw& law : contacts()) {
    for (const Expr value : {law.staticFriction, law.kineticFriction, law.restitution, law.size})
      outputs.push_back(value ? value : zero);
  }
  for (const CountedFriction& friction : counted()) outputs.push_back(friction.bound);
  outputs.push_back(zero);
  laws_ = std::make_shared<Tape>(dae.parameters, std::span<const Expr>(),
                                 std::vector<std::vector<Expr>>{outputs});
}

std::vector<Expr> NonsmoothDae::ratesOf(const Site& site) const {
  return site.kind == Site::Kind::Point ? joined({{timeDerivative(site.gap)}, site.slip}) : site.slip;
}

std::vector<Expr> NonsmoothDae::inState(const std::vector<Expr>& functions) const {
  const MixedDae& dae = definition_.dae;
  return dae.v == velocities_ ? functions : substitute(functions, velocities_, dae.v);
}

std::shared_ptr<const RosterDae> NonsmoothDae::with(const Roster& roster) const {
  const std::scoped_lock lock(graphMutex_);
  if (rosters_.size() >= mostRostersKept && !rosters_.contains(roster)) rosters_.clear();
  auto& compiled = rosters_[roster];
  if (!compiled) compiled = RosterCompiler(*this, roster).compile();
  return compiled;
}

const PointRows& NonsmoothDae::rowsOf(int site) const {
  const std::scoped_lock lock(graphMutex_);
  PointRows& rows = rows_[site];
  if (rows.tape) return rows;
  const MixedDae& dae = definition_.dae;
  Graph& graph = dae.y.front().graph();
  const std::vector<Expr> rates = ratesOf(sites_[site]);
  const std::vector<Expr> inZ = inState(rates);
  std::vector<Expr> outputs = joined({inZ, directionalDerivatives(inZ, joined({dae.y, {graph.time()}}),
                                                                  joined({dae.v, {graph.constant(1)}}))});
  const auto addBlock = [&](const SparseExprs& matrix, std::vector<SparseEntry>& entries) {
    for (std::size_t e = 0; e < matrix.values.size(); ++e)
      entries.push_back({matrix.rows[e], matrix.columns[e], static_cast<int>(outputs.size() + e)});
    append(outputs, inState(matrix.values));
  };
  addBlock(jacobian(inZ, dae.z), rows.slopes);
  addBlock(jacobian(rates, velocities_), rows.forces);

  const std::vector<Expr> all = joined({dae.y, dae.z, {graph.time()}});
  const std::vector<Expr> used = variablesOf(outputs);
  std::vector<Expr> inputs;
  for (int i = 0; i < std::ssize(all); ++i) {
    if (!std::ranges::binary_search(used, all[i].id(), {}, &Expr::id)) continue;
    inputs.push_back(all[i]);
    rows.inputs.push_back(i);
  }
  rows.tape = std::make_shared<Tape>(dae.parameters, inputs, std::vector<std::vector<Expr>>{outputs});
  return rows;
}

}  // namespace vinculum
