#include "core/ivp/phases/guards.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace vinculum {
namespace {

using Kind = Trigger::Kind;

// A gap's band is this part of its tolerance, so that a bounce which is not settled rises clear of it.
constexpr double gapBand = 0.1;
// A slip keeps its first direction until it has this many tolerances across it, which bounds the error. That
// is more than is taken for no slip, so its direction is then known.
constexpr double slipAcross = 4;

bool isOfGap(Kind kind) {
  return kind == Kind::Gap || kind == Kind::Presence;
}

}  // namespace

Guards::Guards(SiteGauge& gauge, const Phase& phase, PhaseForces& forces, Integrator& integrator)
    : gauge_(gauge),
      phase_(phase),
      forces_(forces),
      integrator_(integrator),
      point_(integrator.workspace().dae, integrator.workspace().parameters,
             integrator.workspace().point.activeSet()) {
  gauge_.measure(integrator.state());
  for (int site = 0; site < gauge_.siteCount(); ++site) {
    const SiteMode& mode = phase.modes[site];
    const bool isPoint = gauge_.site(site).kind == Site::Kind::Point;
    if (!mode.isClosed()) {
      const double gap = gauge_.gap(site)[0];
      if (isPoint)
        guards_.push_back(
            {{site, Kind::Gap}, gauge_.presence(site) > -gauge_.gapTolerance(site) ? std::min(gap, 0.0) : 0});
      continue;
    }
    if (gauge_.site(site).presence) guards_.push_back({{site, Kind::Presence}});
    if (isPoint || !mode.slips())
      guards_.push_back({{site, Kind::Force}, 0, std::ranges::binary_search(phase.intricate, site)});
    if (mode.regime != Regime::Slipping) continue;
    guards_.push_back({{site, Kind::Slip}});
    if (gauge_.tangents(site) > 1) guards_.push_back({{site, Kind::Turn}});
  }
  values_.resize(guards_.size());
  for (const Guard& guard : guards_)
    (isOfGap(guard.trigger.kind)         ? hasGaps_
     : guard.trigger.kind == Kind::Force ? hasForces_
                                         : hasSlips_) = true;
}

double Guards::band(int guard) const {
  const auto [site, kind] = trigger(guard);
  if (kind == Kind::Force) return gauge_.forceTolerance(site, guards_[guard].isIntricate);
  return gauge_.slack * (isOfGap(kind) ? gapBand * gauge_.gapTolerance(site) : gauge_.speedTolerance(site));
}

double Guards::level(int guard) const {
  const auto [site, kind] = trigger(guard);
  if (kind == Kind::Force) return -gauge_.forceResolution(site, guards_[guard].isIntricate);
  return gauge_.slack > 1 ? -band(guard) : 0;
}

void Guards::moveTo(const Lanes& parts, int lanes, const State* defect) {
  const StepView step = integrator_.lastStep();
  point_.useLanes(lanes);
  for (int lane = 0; lane < laneCount; ++lane)
    point_.t()[lane] = std::lerp(step.from.t, step.to.t, parts[lane]);
  integrator_.stepper().basis().interpolate(step, parts, point_.y(), point_.z(), integral_);
  if (integrator_.workspace().redundancy.masksAny()) point_.mask() = integrator_.workspace().point.mask();
  for (int lane = 0; lane < laneCount && defect != nullptr; ++lane) {
    for (std::size_t i = 0; i < defect->y.size(); ++i) {
      point_.y()[i][lane] += defect->y[i];
      point_.z()[i][lane] += defect->x[i];
    }
    integral_[lane] += defect->integral;
  }
}

void Guards::moveTo(const State& state) {
  point_.load(state);
  integral_ = broadcast(state.integral);
}

State Guards::state() {
  State state{.t = point_.t()[0], .integral = integral_[0]};
  for (int i = 0; i < point_.dae().size(); ++i) {
    state.y.push_back(point_.y()[i][0]);
    state.x.push_back(point_.z()[i][0]);
  }
  return state;
}

void Guards::prepare(bool gaps, bool slips, bool forces) {
  if (gaps) gauge_.evaluate(point_.t(), point_.y(), point_.z());
  if (slips || forces) point_.evaluate();
  if (forces) point_.accelerate();
}

double Guards::valueOf(const Guard& guard, int lane) const {
  const auto [site, kind] = guard.trigger;
  if (kind == Kind::Gap) return std::max(gauge_.gap(site)[lane] - guard.offset, -gauge_.presence(site, lane));
  if (kind == Kind::Presence) return gauge_.presence(site, lane);
  if (kind == Kind::Force)
    return std::clamp(forces_.margin(site), -gauge_.forceSize(site) - 1, 2 * gauge_.forceSize(site));
  contact::Direction slip = forces_.slip(point_, site, lane);
  const contact::Direction& direction = phase_.modes[site].direction;
  const double along = std::inner_product(slip.begin(), slip.end(), direction.begin(), 0.0);
  if (kind == Kind::Slip) return along;
  addMultiple(slip.data(), direction.data(), -along, 3);
  return slipAcross * gauge_.speedTolerance(site) - contact::lengthOf(slip.data(), 3);
}

const std::vector<Lanes>& Guards::evaluateAll() {
  prepare(hasGaps_, hasSlips_, hasForces_);
  for (int lane = 0; lane < laneCount && hasForces_; ++lane) {
    forces_.read(point_, lane);
    for (int g = 0; g < count(); ++g) {
      if (trigger(g).kind == Kind::Force) values_[g][lane] = valueOf(guards_[g], lane);
    }
  }
  for (int g = 0; g < count(); ++g) {
    const auto [site, kind] = trigger(g);
    if (kind == Kind::Gap && !gauge_.site(site).presence) {
      for (int lane = 0; lane < laneCount; ++lane)
        values_[g][lane] = gauge_.gap(site)[lane] - guards_[g].offset;
    } else if (kind != Kind::Force) {
      for (int lane = 0; lane < laneCount; ++lane) values_[g][lane] = valueOf(guards_[g], lane);
    }
    const double largest = *std::ranges::max_element(values_[g].lane);
    if (kind == Kind::Gap) gauge_.includeGap(site, largest);
    guards_[g].wasClear = guards_[g].wasClear || largest > band(g);
  }
  return values_;
}

Lanes Guards::evaluate(int guard) {
  const Kind kind = trigger(guard).kind;
  prepare(isOfGap(kind), !isOfGap(kind), kind == Kind::Force);
  Lanes values{};
  for (int lane = 0; lane < point_.lanes(); ++lane) {
    if (kind == Kind::Force) forces_.read(point_, lane);
    values[lane] = valueOf(guards_[guard], lane);
  }
  return values;
}

}  // namespace vinculum
