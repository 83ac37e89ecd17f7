#include "mechanics/system/frame_builder.h"

#include <algorithm>

namespace vinculum {
namespace {

// Very near a singular pose, a projection would magnify the polynomial's error instead of removing it.
constexpr double projectionLimit = 1e-7;

// See contactVariables().
constexpr std::size_t valuesOfAPoint = 5;

void extract(const Lanes* values, int count, int lane, std::vector<double>& into) {
  into.resize(count);
  for (int i = 0; i < count; ++i) into[i] = values[i][lane];
}

}  // namespace

FrameBuilder::FrameBuilder(Workspace& workspace)
    : work_(workspace),
      point_(workspace.dae, workspace.parameters, workspace.point.activeSet()),
      projector_(point_, workspace.scales, workspace.rounding, projectionLimit),
      redundancy_(point_, workspace.scales) {}

FrameBuilder::FrameBuilder(const NonsmoothDae& system, Phases& phases)
    : FrameBuilder(phases.integrator().workspace()) {
  system_ = &system;
  phases_ = &phases;
}

std::size_t placeOfImpulse(const NonsmoothDae& system, int site) {
  return valuesOfAPoint * (site - system.firstPoint() + 1) + system.sites()[site].contact;
}

void FrameBuilder::addSites(int lane, Frame& frame) {
  frame.dissipated = phases_->dissipated(frame.time);
  const std::vector<SiteMode>& modes = phases_->modes();
  if (modes.empty()) return;
  phases_->findForces(point_, lane, forces_);
  frame.friction.clear();
  frame.contact.clear();
  for (int site = 0, contact = -1; site < std::ssize(modes); ++site) {
    const Site& own = system_->sites()[site];
    const auto& [normal, tangential] = forces_[site];
    const double isClosed = modes[site].isClosed() ? 1 : 0;
    if (own.kind != Site::Kind::Point) {
      frame.friction.insert(frame.friction.end(),
                            {isClosed, modes[site].regime == Regime::Stuck ? 1.0 : 0.0});
      frame.friction.insert(frame.friction.end(), tangential.begin(), tangential.begin() + own.rowCount());
      continue;
    }
    if (own.contact > contact) frame.contact.push_back(phases_->contactStates()[contact = own.contact]);
    frame.contact.insert(frame.contact.end(), {normal, tangential[0], tangential[1], isClosed, 0});
  }
}

void FrameBuilder::followMask() {
  const bool masked = work_.redundancy.droppedCount() > 0;
  if (masked || masked_) point_.mask() = work_.point.mask();
  masked_ = masked;
}

void FrameBuilder::build(const State& state, Frame& frame) {
  followMask();
  point_.load(state);
  point_.evaluate();
  complete(broadcast(state.integral), 1, &frame);
}

void FrameBuilder::build(const Integrator& integrator, std::span<const double> times, Frame* frames) {
  followMask();
  const StepView step = integrator.lastStep();
  const double h = step.to.t - step.from.t;
  const int count = static_cast<int>(times.size());
  Lanes theta;
  for (int lane = 0; lane < laneCount; ++lane) {
    point_.t()[lane] = times[std::min(lane, count - 1)];
    theta[lane] = (point_.t()[lane] - step.from.t) / h;
  }
  point_.useLanes(count);
  Lanes work;
  integrator.stepper().basis().interpolate(step, theta, point_.y(), point_.z(), work);
  point_.guessMultipliers();
  projector_.project(integrator.stepper().projection(), h);
  complete(work, count, frames);
}

void FrameBuilder::complete(const Lanes& work, int count, Frame* frames) {
  const CompiledDae& dae = work_.dae;
  const int n = dae.size();
  point_.accelerate();
  const Lanes* velocities = point_.v();
  const Lanes* accelerations = point_.unknowns();
  if (!dae.velocityIsZ()) {
    std::copy_n(accelerations, n, point_.u());
    accelerations = point_.run(CompiledDae::Rates);
  }
  for (int lane = 0; lane < count; ++lane) {
    Frame& frame = frames[lane];
    frame.time = point_.t()[lane];
    extract(point_.y(), n, lane, frame.position);
    extract(velocities, n, lane, frame.velocity);
    extract(point_.p(), n, lane, frame.momentum);
    extract(accelerations, n, lane, frame.acceleration);
    if (phases_ != nullptr) addSites(lane, frame);
    extract(point_.multipliers(), dae.constraintCount(), lane, frame.multiplier);
    frame.energy = point_.monitor()[lane];
    frame.energyError = frame.energy - referenceEnergy - work[lane];
    frame.driftPosition = point_.positionDrift(lane);
    frame.driftVelocity = point_.velocityDrift(lane);
  }
  if (masked_) reduceToLeastNorm(redundancy_.selfStresses(), frames->multiplier);
  for (int lane = 0; lane < count && system_ != nullptr; ++lane)
    frames[lane].multiplier.resize(system_->ideal().constraintCount());
}

}  // namespace vinculum
