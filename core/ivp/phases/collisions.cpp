#include "core/ivp/phases/collisions.h"

#include <algorithm>
#include <cmath>

#include "core/contact/forces.h"
#include "core/contact/impact.h"
#include "core/contact/mode_search.h"

namespace vinculum {
namespace {

// Three times give two flights, and so the ratio of the series.
constexpr std::size_t impactsKept = 3;
// The flights before belong to the same series if the next, as it is foreseen, is not far below their last.
constexpr double leastRatioOfFlights = 1e-3;
// Newton's method on the gaps, which are nearly linear over a drag of the hand.
constexpr int mostSeparations = 30;

contact::Solution withoutImpulse(const contact::Problem& problem) {
  return {.forces = std::vector(problem.free.size(), 0.0), .rates = problem.free};
}

}  // namespace

Collisions::Collisions(SiteGauge& gauge, std::span<const double> parameters)
    : gauge_(gauge), builder_(gauge, nullptr, parameters) {}

void Collisions::apply(const std::vector<Island>& islands, const std::vector<contact::Solution>& impulses,
                       State& state, Instant& instant) {
  builder_.strike(islands, impulses, state);
  for (std::size_t i = 0; i < islands.size(); ++i) {
    const double work = contact::workOf(islands[i].problem, impulses[i]);
    state.integral += work;
    instant.loss -= work;
  }
}

void Collisions::strike(const std::vector<int>& touching, const std::vector<SiteMode>& modes, State& state,
                        Instant& instant) {
  if (std::ranges::all_of(touching, [&](int site) { return modes[site].isClosed(); })) return;
  builder_.moveTo(state, true);
  const auto arrives = [&](int site) {
    const double speed = -builder_.ratesOf(site)[0];
    return !modes[site].isClosed() && speed > gauge_.speedTolerance(site);
  };
  const auto first = std::ranges::find_if(touching, arrives);
  if (first == touching.end()) return;
  if (!gauge_.system().ideal().isLinear())
    throw ContactFailure(ContactFailure::Cause::Nonlinear, state.t, *first);

  const std::vector<Island> islands = builder_.forImpulses(touching);
  std::vector<contact::Solution> impulses;
  for (const Island& island : islands) {
    const auto arrival = std::ranges::find_if(island.sites, arrives);
    if (arrival == island.sites.end()) {
      impulses.push_back(withoutImpulse(island.problem));
      continue;
    }
    std::vector<double> restitutions;
    for (const int site : island.sites)
      restitutions.push_back(arrives(site) ? gauge_.law(site).restitution : 0);
    std::optional<contact::Solution> impact = contact::solveImpact(island.problem, restitutions);
    if (!impact) throw ContactFailure(ContactFailure::Cause::NoImpulse, state.t, *arrival);
    for (std::size_t b = 0; b < island.sites.size(); ++b) {
      const int site = island.sites[b];
      const contact::Block& block = island.problem.blocks[b];
      instant.impulses.emplace_back(site, impact->forces[block.first]);
      if (!arrives(site)) continue;
      // Where one point of a contact hands over to another, that one may arrive from within the tolerance.
      const bool contactWasClosed = std::ranges::any_of(touching, [&](int other) {
        return modes[other].isClosed() && gauge_.site(other).contact == gauge_.site(site).contact;
      });
      const double height = std::pow(island.problem.free[block.first], 2) / (2 * block.mobility);
      if (gauge_.site(site).presence && contactWasClosed &&
          height < gauge_.gapTolerance(site) * gauge_.forceSize(site))
        continue;
      instant.impacts.push_back(site);
      std::vector<double>& times = impactTimes_[site];
      if (times.size() == impactsKept) times.erase(times.begin());
      times.push_back(state.t);
    }
    impulses.push_back(std::move(*impact));
  }
  apply(islands, impulses, state, instant);
}

std::optional<double> Collisions::limitOfImpacts(int site, double now, double nextFlight) const {
  const auto found = impactTimes_.find(site);
  if (found == impactTimes_.end()) return std::nullopt;
  const std::vector<double>& times = found->second;
  if (times.size() == impactsKept) {
    const double last = times[2] - times[1], ratio = last / (times[1] - times[0]);
    if (ratio < 1 && nextFlight > leastRatioOfFlights * last && now - times[2] < last)
      return std::max(now, times[2] + last * ratio / (1 - ratio));
  }
  const double restitution = gauge_.law(site).restitution;
  if (times.back() == now && restitution > 0 && restitution < 1) return now + nextFlight / (1 - restitution);
  return std::nullopt;
}

bool Collisions::settle(const std::vector<Flight>& flights, const std::vector<int>& closed, State& state,
                        Instant& instant) {
  if (flights.empty()) return false;
  builder_.moveTo(state, true);
  std::vector<int> sites;
  for (const auto [site, deceleration] : flights) {
    const double speed = builder_.ratesOf(site)[0];
    if (!(speed * speed < 2 * deceleration * gauge_.gapTolerance(site))) continue;
    sites.push_back(site);
    if (const std::optional<double> limit = limitOfImpacts(site, state.t, 2 * speed / deceleration))
      instant.settled.push_back({site, *limit});
    impactTimes_.erase(site);
  }
  if (sites.empty()) return false;

  // The contact's force will give all the momentum that the impacts to come would have, so the last one's
  // rebound is taken back, with its friction.
  sites.insert(sites.end(), closed.begin(), closed.end());
  std::vector<Island> islands = builder_.forImpulses(sites);
  std::vector<contact::Solution> impulses;
  for (Island& island : islands) {
    std::vector<SiteMode> modes;
    for (contact::Block& block : island.problem.blocks) {
      const double slip =
          contact::lengthOf(island.problem.free.data() + block.firstTangent(), block.tangents);
      block.slides = slip > 2 * block.tolerance * block.mobility;
      modes.push_back(
          {block.slides ? Regime::Slipping : Regime::Stuck,
           contact::directionOf(island.problem.free.data() + block.firstTangent(), block.tangents)});
    }
    impulses.push_back(contact::anyForcesIn(island.problem, modes));
  }
  apply(islands, impulses, state, instant);
  return true;
}

void Collisions::separate(State& state) {
  std::map<int, double> pushes;  // so far, of each point that has been near
  for (int iteration = 0;; ++iteration) {
    gauge_.measure(state);
    int misplaced = -1;
    for (int site = gauge_.system().firstPoint(); site < gauge_.siteCount(); ++site) {
      const double gap = gauge_.gap(site)[0], allowed = gauge_.gapTolerance(site) / 2;
      if (gauge_.presence(site) > 0 && gap <= allowed) pushes.try_emplace(site, 0);
      if (pushes.contains(site) && (gap < -allowed || (gap > allowed && pushes[site] > 0))) misplaced = site;
    }
    if (misplaced < 0 && iteration == 0) return;
    builder_.moveTo(state, true);
    const bool isAssembled =
        builder_.point().positionDrift(0) <= gauge_.tolerance() * largestMagnitude(state.y);
    if (misplaced < 0 && (isAssembled || iteration == mostSeparations)) return;
    const auto refuse = [&](int site) {
      throw ContactFailure(ContactFailure::Cause::Overlap, state.t, site, -gauge_.gap(site)[0]);
    };
    if (iteration == mostSeparations) refuse(misplaced);

    std::vector<int> near;
    for (const auto& [site, push] : pushes) near.push_back(site);
    std::vector<Island> islands = builder_.forImpulses(near);
    std::vector<contact::Solution> moves;
    for (Island& island : islands) {
      // The unknowns are the whole pushes, so that one which has gone too far can be taken back.
      contact::Problem& problem = island.problem;
      std::vector<double> earlier(problem.free.size(), 0);
      for (std::size_t b = 0; b < island.sites.size(); ++b)
        earlier[problem.blocks[b].first] = -pushes[island.sites[b]];
      problem.free = problem.delassus * earlier;
      for (std::size_t b = 0; b < island.sites.size(); ++b) {
        contact::Block& block = problem.blocks[b];
        block.slides = true;
        block.tolerance = gauge_.gapTolerance(island.sites[b]) / (4 * block.mobility);
        problem.free[block.first] += gauge_.gap(island.sites[b])[0];
      }
      std::optional<contact::Choice> choice =
          contact::chooseModes(problem, std::vector<SiteMode>(island.sites.size(), {Regime::Slipping}));
      if (!choice) refuse(island.sites.front());
      contact::Solution& move = moves.emplace_back(std::move(choice->solution));
      for (std::size_t b = 0; b < island.sites.size(); ++b)
        pushes[island.sites[b]] = move.forces[problem.blocks[b].first];
      addMultiple(move.forces.data(), earlier.data(), 1, static_cast<int>(earlier.size()));
    }
    builder_.displace(islands, moves, state);
  }
}

}  // namespace vinculum
