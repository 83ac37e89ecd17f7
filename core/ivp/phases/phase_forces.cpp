#include "core/ivp/phases/phase_forces.h"

#include <algorithm>
#include <cmath>

#include "core/contact/forces.h"

namespace vinculum {
namespace {

// The shares of a redundant load are constants of a phase. Where they change with the pose, they are renewed
// once they are off by this part of the load.
constexpr double staleShare = 1e-4;

}  // namespace

void storeForces(const IslandBuilder& builder, const Island& island, const contact::Solution& solution,
                 std::vector<SiteForce>& forces) {
  for (std::size_t b = 0; b < island.sites.size(); ++b) {
    const contact::Block& block = island.problem.blocks[b];
    SiteForce& force = forces[island.sites[b]] = {block.hasNormal ? solution.forces[block.first] : 0};
    const double bound = builder.boundOf(island.sites[b]);
    for (int r = 0; r < block.tangents; ++r) {
      const double value = solution.forces[block.firstTangent() + r];
      const double shareWithoutBound = solution.modes[b].slips() ? solution.modes[b].direction[r] : 0;
      force.tangential[r] = block.hasNormal ? value : bound > 0 ? -value / bound : shareWithoutBound;
    }
  }
}

PhaseForces::PhaseForces(SiteGauge& gauge, const Phase& phase, const RosterDae* roster,
                         IslandBuilder* builder)
    : gauge_(gauge),
      phase_(phase),
      roster_(roster),
      builder_(builder),
      forces_(gauge.siteCount()),
      margins_(gauge.siteCount(), HUGE_VAL) {}

contact::Direction PhaseForces::slip(const PointSolver& point, int site, int lane) const {
  const int first = roster_->places[site].constraint + (gauge_.site(site).kind == Site::Kind::Point ? 1 : 0);
  contact::Direction components{};
  for (int r = 0; r < gauge_.tangents(site); ++r) components[r] = point.constraints()[first + r][lane];
  return components;
}

void PhaseForces::readMultipliers(PointSolver& point, int lane) {
  const auto multiplier = [&](int site, int row) {
    return point.multipliers()[roster_->places[site].constraint + row][lane];
  };
  for (const int site : phase_.closed) {
    const bool hasShares = phase_.modes[site].slips() || gauge_.site(site).kind != Site::Kind::Point;
    forces_[site] = {hasShares ? 0 : -multiplier(site, 0)};
  }
  for (const auto& [site, source, row, weight] : phase_.shares)
    forces_[site].normal += weight * multiplier(source, row);

  for (const int site : phase_.closed) {
    const SiteMode& mode = phase_.modes[site];
    const bool isPoint = gauge_.site(site).kind == Site::Kind::Point;
    const double coefficient = phase_.coefficients[site];
    SiteForce& force = forces_[site];
    const contact::Direction direction = mode.regime == Regime::Turning
                                             ? contact::directionOf(slip(point, site, lane).data(), 3)
                                             : mode.direction;
    for (int r = 0; r < gauge_.tangents(site); ++r) {
      if (mode.slips()) {
        force.tangential[r] = (isPoint ? -coefficient * force.normal : 1) * direction[r];
      } else {
        force.tangential[r] = isPoint ? -multiplier(site, 1 + r) : multiplier(site, r);
      }
    }
    const double tangential = contact::lengthOf(force.tangential.data(), 3);
    if (!isPoint) {
      margins_[site] = mode.slips() ? HUGE_VAL : coefficient * (1 - tangential);
    } else if (mode.slips() || gauge_.tangents(site) == 0) {
      margins_[site] = force.normal;
    } else {
      margins_[site] = std::min(force.normal, coefficient * force.normal - tangential);
    }
  }
}

void PhaseForces::read(PointSolver& point, int lane) {
  readMultipliers(point, lane);
  if (!phase_.intricate.empty()) solveIntricate(point, lane);
  for (const int site : phase_.closed) gauge_.includeForce(site, forces_[site].normal);
}

void PhaseForces::solveIntricate(PointSolver& point, int lane) {
  State state{.t = point.t()[lane]};
  for (int i = 0; i < point.dae().size(); ++i) {
    state.y.push_back(point.y()[i][lane]);
    state.x.push_back(point.z()[i][lane]);
  }
  builder_->moveTo(state, false);
  for (Island& island : builder_->forForces(phase_.intricate, forces_, phase_.modes)) {
    std::vector<SiteMode> modes;
    std::vector<double> moving;  // the normal forces that the motion has had
    for (std::size_t b = 0; b < island.sites.size(); ++b) {
      const int site = island.sites[b];
      contact::Block& block = island.problem.blocks[b];
      SiteMode& mode = modes.emplace_back(phase_.modes[site]);
      if (mode.regime == Regime::Turning)
        mode.direction = contact::directionOf(slip(point, site, lane).data(), 3);
      block.slides = mode.slips();
      block.tolerance = gauge_.forceTolerance(site, true);
      moving.push_back(forces_[site].normal);
    }
    const contact::Solution solution = contact::forcesIn(island.problem, modes);
    storeForces(*builder_, island, solution, forces_);
    for (std::size_t b = 0; b < island.sites.size(); ++b) {
      const int site = island.sites[b];
      const bool hasLeft = modes[b].regime == Regime::Idle && solution.modes[b].regime == Regime::Open;
      margins_[site] = hasLeft ? -std::abs(solution.margins[b]) : solution.margins[b];
      if (!modes[b].slips()) continue;
      const double error = std::abs(forces_[site].normal - moving[b]) - staleShare * gauge_.forceSize(site);
      if (error > 0) margins_[site] = std::min(margins_[site], -error);
    }
  }
}

void PhaseForces::correctMultipliers(PointSolver& point, int lane) {
  const int count = gauge_.system().ideal().constraintCount();
  if (phase_.intricate.empty() || count == 0) return;
  builder_->balance(phase_.closed, forces_, phase_.modes);
  for (int c = 0; c < count; ++c) point.multipliers()[c][lane] = builder_->point().multipliers()[c][0];
}

}  // namespace vinculum
