#include "core/ivp/phases/transition.h"

#include <algorithm>
#include <cmath>

#include "core/contact/forces.h"
#include "core/contact/mode_search.h"
#include "core/ivp/phases/phase_forces.h"

namespace vinculum {
namespace {

using Kind = Trigger::Kind;

// In tolerances of speed. A slip or a gap's rate below the first is none. When one point of a contact stops
// slipping, the others stop with it below the second.
constexpr double stillSpeed = 2;
constexpr double stillBesideAStop = 30;
// In tolerances of the gap. The points of one kind cease to exist together, although rounding parts them.
constexpr double presenceBlur = 0.1;
// Settling one point may make another arrive, which may then settle.
constexpr int mostSettlings = 16;
// Newton's method, where a friction's bound depends on multipliers: its steps, and its last change of a
// share.
constexpr int mostLinearisations = 30;
constexpr double settledShare = 1e-12;
// A site is judged by at least this part of the largest force in its island, whose rounding it shares.
constexpr double shareOfIsland = 1e-2;
// Shares below this are the rounding of a 0.
constexpr double leastShare = 1e-12;
// Where friction leaves less than this part of a point's mobility, its normal force is about to be infinite.
constexpr double jammingMobility = 0.02;

}  // namespace

/// The sites whose forces are sought, and what has been found so far.
struct Transition::Selection {
  std::vector<int> sites;
  std::vector<SiteMode> modes;  // by site, as the next
  std::vector<SiteForce> forces;
  std::vector<bool> slides, flies;
  std::vector<Island> islands;
  std::vector<contact::Solution> solutions;
  int ambiguous = -1;

  template <typename Visit>
  void forEachBlock(const Visit& visit) const {
    for (std::size_t i = 0; i < islands.size(); ++i) {
      for (std::size_t b = 0; b < islands[i].sites.size(); ++b)
        visit(islands[i].sites[b], islands[i].problem, solutions[i], b);
    }
  }
};

Transition::Transition(SiteGauge& gauge, std::span<const double> parameters)
    : gauge_(gauge),
      parameters_(parameters.begin(), parameters.end()),
      slipAccelerations_(gauge.siteCount()) {}

Collisions& Transition::collisions() {
  if (!collisions_) collisions_ = std::make_unique<Collisions>(gauge_, parameters_);
  return *collisions_;
}

bool Transition::has(int site, Kind kind) const {
  return std::ranges::any_of(triggers_, [&](Trigger one) { return one.site == site && one.kind == kind; });
}

bool Transition::contactHas(int site, Kind kind) const {
  const Site& own = gauge_.site(site);
  return std::ranges::any_of(triggers_, [&](Trigger one) {
    const Site& other = gauge_.site(one.site);
    const bool isAlike =
        own.contact >= 0 && other.contact == own.contact && other.existsAtZero == own.existsAtZero;
    return one.kind == kind && (one.site == site || isAlike);
  });
}

std::vector<int> Transition::touchingPoints(const Phase& phase) const {
  std::vector<int> touching;
  for (int site = gauge_.system().firstPoint(); site < gauge_.siteCount(); ++site) {
    if (!phase.modes[site].isClosed() && gauge_.gap(site)[0] > gauge_.gapTolerance(site) &&
        !has(site, Kind::Gap))
      continue;
    const double blur =
        (contactHas(site, Kind::Presence) ? 1 : -1) * presenceBlur * gauge_.gapTolerance(site);
    if (gauge_.presence(site) > blur) touching.push_back(site);
  }
  return touching;
}

std::vector<int> Transition::kinksAtRest(const Phase& phase) const {
  std::vector<int> kinks;
  for (int site = 0; site < gauge_.system().firstPoint(); ++site) {
    if (gauge_.site(site).kind != Site::Kind::Kink) continue;
    const bool liesStill =
        gauge_.kinkRate(site) == 0 && std::abs(gauge_.gap(site)[0]) <= gauge_.gapTolerance(site);
    if (phase.modes[site].isClosed() || liesStill || has(site, Kind::Rest)) kinks.push_back(site);
  }
  return kinks;
}

void Transition::prepareBuilder(const std::vector<int>& kinks) {
  Roster roster = builder_ && builder_->roster() != nullptr ? builder_->roster()->roster : Roster();
  const std::size_t known = roster.sites.size();
  roster.sites.insert(kinks.begin(), kinks.end());
  if (builder_ && roster.sites.size() == known) return;
  const bool isIdeal = gauge_.system().startsIdeal() && roster.sites.empty();
  builder_ =
      std::make_unique<IslandBuilder>(gauge_, isIdeal ? nullptr : gauge_.system().with(roster), parameters_);
}

Transition::Selection Transition::begin(const State& state, const Phase& before,
                                        const std::vector<int>& touching, const std::vector<int>& kinks) {
  const int count = gauge_.siteCount();
  Selection selection{.sites = kinks,
                      .modes = std::vector<SiteMode>(count),
                      .forces = std::vector<SiteForce>(count),
                      .slides = std::vector(count, false),
                      .flies = std::vector(count, false)};
  std::vector<int> others = touching;
  for (int site = 0; site < gauge_.system().firstPoint(); ++site) {
    if (gauge_.site(site).kind == Site::Kind::Friction) others.push_back(site);
  }
  if (others.empty() && kinks.empty()) return selection;
  prepareBuilder(kinks);
  builder_->moveTo(state, true);
  for (const int site : kinks) selection.modes[site].regime = Regime::Stuck;

  for (const int site : others) {
    const bool isPoint = gauge_.site(site).kind == Site::Kind::Point;
    const std::array<double, 3> rates = builder_->ratesOf(site);
    const double* slip = rates.data() + (isPoint ? 1 : 0);
    const int tangents = gauge_.tangents(site);
    const double still =
        (contactHas(site, Kind::Slip) ? stillBesideAStop : stillSpeed) * gauge_.speedTolerance(site);
    const SiteMode& old = before.modes[site];
    SiteMode& mode = selection.modes[site] = {Regime::Stuck};
    const bool wasHeld = old.regime == Regime::Stuck && !velocitiesJumped_;
    selection.slides[site] = !wasHeld && !has(site, Kind::Slip) && contact::lengthOf(slip, tangents) > still;
    if (selection.slides[site]) {
      const bool turns = tangents > 1 && (old.regime == Regime::Turning || contactHas(site, Kind::Turn));
      mode = {turns ? Regime::Turning : Regime::Slipping, contact::directionOf(slip, tangents)};
    }
    selection.flies[site] = isPoint && (!old.isClosed() || velocitiesJumped_) &&
                            rates[0] > stillSpeed * gauge_.speedTolerance(site);
    if (selection.flies[site]) mode.regime = Regime::Open;
    if (isPoint || !selection.slides[site]) {
      selection.sites.push_back(site);
    } else {
      selection.forces[site].tangential = mode.direction;
    }
  }
  return selection;
}

void Transition::choose(Selection& selection, const Phase& before, double time) {
  for (int iteration = 0; iteration < mostLinearisations; ++iteration) {
    selection.islands = builder_->forForces(selection.sites, selection.forces, selection.modes);
    selection.solutions.clear();
    const std::vector<SiteForce> guess = selection.forces;
    for (Island& island : selection.islands) {
      std::vector<SiteMode> present;
      int slider = -1;
      for (std::size_t b = 0; b < island.sites.size(); ++b) {
        const int site = island.sites[b];
        contact::Block& block = island.problem.blocks[b];
        block.slides = selection.slides[site];
        block.flies = selection.flies[site];
        // The phase was ended where this force is past its bound by twice as much.
        block.tolerance =
            has(site, Kind::Force)
                ? gauge_.forceResolution(site, std::ranges::binary_search(before.intricate, site)) / 2
                : gauge_.forceTolerance(site, true);
        present.push_back(selection.modes[site]);
        if (block.slides && !block.flies) slider = site;
      }
      std::optional<contact::Choice> choice = contact::chooseModes(island.problem, present);
      if (!choice) {
        using Cause = ContactFailure::Cause;
        throw ContactFailure(slider >= 0 ? Cause::Paradox : Cause::NoForces, time,
                             slider >= 0 ? slider : island.sites.front());
      }
      if (choice->isAmbiguous) selection.ambiguous = slider >= 0 ? slider : island.sites.front();
      storeForces(*builder_, island, choice->solution, selection.forces);
      selection.solutions.push_back(std::move(choice->solution));
    }
    if (builder_->point().dae().isLinearInMultipliers()) return;
    const bool isSettled = std::ranges::all_of(selection.sites, [&](int site) {
      const SiteForce &now = selection.forces[site], &then = guess[site];
      double change = std::abs(now.normal - then.normal);
      for (int r = 0; r < 3; ++r) change += std::abs(now.tangential[r] - then.tangential[r]);
      return change <=
             settledShare * (gauge_.site(site).kind == Site::Kind::Point ? gauge_.forceSize(site) : 1);
    });
    if (isSettled) return;
  }
}

bool Transition::releaseFleetingKinks(const Selection& selection, std::vector<int>& kinks) {
  const std::size_t count = kinks.size();
  selection.forEachBlock(
      [&](int site, const contact::Problem& problem, const contact::Solution& solution, std::size_t b) {
        if (gauge_.site(site).kind != Site::Kind::Kink) return;
        const contact::Block& block = problem.blocks[b];
        const double pull = (block.staticFriction - std::abs(solution.forces[block.first])) *
                            problem.delassus(block.first, block.first);
        const double speed = std::abs(builder_->ratesOf(site)[0]) - stillSpeed * gauge_.speedTolerance(site);
        if (block.staticFriction == 0 || (speed > 0 && speed * speed > 2 * pull * gauge_.gapTolerance(site)))
          std::erase(kinks, site);
      });
  return kinks.size() < count;
}

Phase Transition::conclude(Selection& selection, double timeScale) {
  Phase phase{.modes = selection.modes, .coefficients = std::vector(selection.modes.size(), 0.0)};
  const bool hasRestBounds = builder_ && builder_->roster() != nullptr && builder_->roster()->restBounds;
  for (std::size_t i = 0; i < selection.islands.size(); ++i) {
    const auto& [sites, problem] = selection.islands[i];
    const contact::Solution& solution = selection.solutions[i];
    const std::vector<double> coefficients = contact::coefficientsIn(problem, solution.modes);
    std::vector<Phase::Share> sources;  // each row of the basis, with its force for a unit of its multiplier
    for (std::size_t j = 0; j < solution.basis.size(); ++j) {
      const auto block =
          std::ranges::upper_bound(problem.blocks, solution.basis[j], {}, &contact::Block::first) - 1;
      const int site = sites[block - problem.blocks.begin()];
      sources.push_back(
          {-1, site, solution.basis[j] - block->first, block->hasNormal ? -1 : -builder_->boundOf(site)});
      phase.holds.push_back({site, sources.back().row, solution.basisForces[j] / sources.back().weight});
    }
    bool isIntricate = solution.isRedundant;
    for (std::size_t b = 0; b < sites.size(); ++b) {
      const int site = sites[b];
      const contact::Block& block = problem.blocks[b];
      SiteMode& mode = phase.modes[site];
      const bool keepsTurning = mode.regime == Regime::Turning && solution.modes[b].slips();
      if (!keepsTurning) mode = solution.modes[b];
      if (gauge_.site(site).kind == Site::Kind::Kink && mode.slips()) mode = {};
      phase.coefficients[site] = coefficients[b];
      isIntricate = isIntricate || (!block.hasNormal && mode.regime == Regime::Stuck &&
                                    (hasRestBounds || coefficients[b] == 0));
      for (int j = 0; j < std::ssize(sources) && block.hasNormal && mode.slips(); ++j) {
        if (const double share = solution.shares(block.first, j); std::abs(share) > leastShare)
          phase.shares.push_back({site, sources[j].source, sources[j].row, share * sources[j].weight});
      }
      // A motion that starts from rest has no speeds yet to judge its slips by.
      gauge_.includeForce(
          site, std::max(selection.forces[site].normal, shareOfIsland * largestMagnitude(solution.forces)));
      gauge_.includeSpeed(site, gauge_.forceSize(site) * block.mobility * timeScale);
      const int t = block.firstTangent();
      slipAccelerations_[site] = {
          contact::lengthOf(solution.rates.data() + t, block.tangents),
          contact::lengthOf(solution.forces.data() + t, block.tangents) * block.mobility};
    }
    for (const int site : sites) {
      const bool isBlock = gauge_.site(site).kind == Site::Kind::Point || !phase.modes[site].slips();
      if (isIntricate && isBlock && phase.modes[site].isClosed()) phase.intricate.push_back(site);
    }
  }
  std::ranges::sort(phase.intricate);
  for (int site = 0; site < gauge_.siteCount(); ++site) {
    if (phase.modes[site].isClosed()) phase.closed.push_back(site);
    if (gauge_.site(site).kind != Site::Kind::Friction || !selection.slides[site]) continue;
    const double acceleration = builder_->boundOf(site) * builder_->mobilityOf(site);
    slipAccelerations_[site] = {acceleration, acceleration};
  }
  if (phase.closed.empty() || !gauge_.system().forcesUseMultipliers()) return phase;
  for (int c = 0; c < gauge_.system().ideal().constraintCount(); ++c)
    phase.multipliers.push_back(builder_->point().multipliers()[c][0]);
  return phase;
}

Instant Transition::cross(State& state, Phase& phase, const std::vector<Trigger>& triggers,
                          double timeScale) {
  triggers_ = triggers;
  gauge_.measure(state);
  const std::vector<int> touching = touchingPoints(phase);
  std::vector<int> kinks = kinksAtRest(phase);
  Instant instant;
  Selection selection;
  velocitiesJumped_ = false;
  for (int settlings = 0;;) {
    if (!touching.empty()) collisions().strike(touching, phase.modes, state, instant);
    velocitiesJumped_ = settlings > 0 || !instant.impulses.empty();
    selection = begin(state, phase, touching, kinks);
    if (selection.sites.empty() && !gauge_.system().forcesUseMultipliers()) break;
    if (!builder_) break;
    choose(selection, phase, state.t);
    if (releaseFleetingKinks(selection, kinks)) continue;

    std::vector<Collisions::Flight> flights;
    std::vector<int> closed;
    selection.forEachBlock(
        [&](int site, const contact::Problem& problem, const contact::Solution& solution, std::size_t b) {
          const contact::Block& block = problem.blocks[b];
          if (block.flies) flights.push_back({site, -solution.rates[block.first]});
          if (block.hasNormal && solution.modes[b].isClosed()) closed.push_back(site);
        });
    if (flights.empty() || ++settlings > mostSettlings ||
        !collisions().settle(flights, closed, state, instant))
      break;
  }

  Phase next = conclude(selection, timeScale);
  instant.ambiguous = selection.ambiguous;
  const auto isSame = [](const SiteMode& a, const SiteMode& b) { return a.regime == b.regime; };
  for (const Trigger& trigger : triggers) {
    const bool hadShares =
        phase.modes[trigger.site].slips() && std::ranges::binary_search(phase.intricate, trigger.site);
    if (trigger.kind == Kind::Force && hadShares && std::ranges::equal(phase.modes, next.modes, isSame))
      instant.staleShares = trigger.site;
  }
  phase = std::move(next);
  return instant;
}

int Transition::findJam(const State& state, const Phase& phase) {
  std::vector<int> sliding;
  for (const int site : phase.closed) {
    if (gauge_.site(site).kind == Site::Kind::Point && phase.modes[site].slips()) sliding.push_back(site);
  }
  if (sliding.empty()) return -1;
  builder_->moveTo(state, true);
  for (Island& island :
       builder_->forForces(sliding, std::vector<SiteForce>(phase.modes.size()), phase.modes)) {
    for (std::size_t b = 0; b < island.sites.size(); ++b) {
      const contact::Block& block = island.problem.blocks[b];
      const contact::Direction direction =
          contact::directionOf(builder_->ratesOf(island.sites[b]).data() + 1, block.tangents);
      if (std::abs(contact::slidingMobility(island.problem, block, direction)) < jammingMobility)
        return island.sites[b];
    }
  }
  return -1;
}

}  // namespace vinculum
