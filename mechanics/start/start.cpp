#include "mechanics/start/start.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/tape/evaluator.h"
#include "mechanics/start/initial_momenta.h"
#include "mechanics/start/joint_walk.h"
#include "mechanics/start/linkage_report.h"
#include "mechanics/start/nearest_state.h"
#include "mechanics/start/start_faults.h"
#include "mechanics/system/compiled_mechanism.h"
#include "mechanics/system/frame_builder.h"
#include "mechanics/system/messages.h"

namespace vinculum {
namespace {

class StartFinder {
public:
  StartFinder(const System& system, std::span<const double> parameters, State typed, bool holds)
      : model_(system.model()),
        compiled_(system.compiled()),
        work_(*compiled_.motion, parameters),
        n_(work_.dae.size()),
        state_(std::move(typed)),
        holds_(holds && compiled_.start),
        ofBodies_(holds && model_.linkage) {}

  Start find() {
    work_.point.load(state_);
    refuseUndefinedState(model_, work_.point);
    typedPositions_ = state_.y;
    const Lanes* velocities = work_.point.v();
    for (int i = 0; i < n_; ++i) typedVelocities_.push_back(velocities[i][0]);
    if (work_.dae.constraintCount() > 0 || holds_) moveOntoConstraints();
    work_.point.load(state_);
    refuseMotionWithoutInertia(model_, work_.point);

    work_.begin(state_);
    FrameBuilder builder(work_);
    builder.referenceEnergy = state_.monitor;
    builder.build(state_, start_.frame);
    work_.point.load(state_);
    refuseUndefinedForces(model_, work_.point, start_.frame);
    reportCorrections();
    reportRedundancy();
    return std::move(start_);
  }

private:
  void moveOntoConstraints() {
    std::optional<PointSolver> extended;
    if (holds_) extended.emplace(*compiled_.start, work_.parameters);
    PointSolver& point = holds_ ? *extended : work_.point;
    const int m = point.dae().constraintCount();
    const std::span<const int> held = holds_ ? std::span(compiled_.held) : std::span<const int>();
    const int firstHold = m - static_cast<int>(held.size());

    point.load(state_);
    for (const auto level : {NearestState::Level::Positions, NearestState::Level::Velocities}) {
      const bool onPositions = level == NearestState::Level::Positions;
      std::vector<double> targets(m, 0);
      for (int c = point.dae().holonomicCount(); c < m; ++c) {
        bool active = !onPositions;
        if (c >= firstHold) {
          const Coordinate& coordinate = model_.coordinates[held[c - firstHold]];
          active = onPositions ? coordinate.holdPosition : coordinate.holdVelocity;
          targets[c] = typedVelocities_[held[c - firstHold]];
        }
        point.mask()[c] = broadcast(active ? 1 : 0);
      }
      std::vector<int> unmet = onPositions && ofBodies_ ? walkJoints(point) : std::vector<int>();
      if (unmet.empty()) unmet = NearestState(point, level, targets).move();
      if (!unmet.empty() && !onPositions && ofBodies_ && reconcileVelocities(point, targets)) unmet.clear();
      if (unmet.empty() && onPositions && !held.empty()) {
        // A large move lets held positions slip by rounding; a second, tiny one does not.
        for (const int i : held) {
          if (model_.coordinates[i].holdPosition) point.y()[i] = broadcast(state_.y[i]);
        }
        unmet = NearestState(point, level, targets).move();
      }
      if (!unmet.empty()) {
        std::erase_if(unmet, [&](int c) { return c >= firstHold; });
        work_.point.load(state_);
        refuseMotionWithoutInertia(model_, work_.point);
        refuseUnmetConstraints(model_, unmet, onPositions, holds_);
      }
    }
    for (int i = 0; i < n_; ++i) {
      const Coordinate& coordinate = model_.coordinates[i];
      if (!holds_ || !coordinate.holdPosition) state_.y[i] = point.y()[i][0];
      if (!holds_ || !coordinate.holdVelocity || reconciled_ || !work_.dae.velocityIsZ())
        state_.x[i] = point.z()[i][0];
    }
  }

  /// Returns the constraints that cannot be met.
  std::vector<int> walkJoints(PointSolver& point) {
    const JointWalk walk = walkJointsToTheirStarts(*model_.linkage, point);
    // The user asked for this move, so it is no correction.
    for (int i = 0; i < n_ && walk.moved; ++i) typedPositions_[i] = point.y()[i][0];
    return walk.unmet;
  }

  /// The given velocities of bodies agree only as far as their digits were typed. The point is a compromise
  /// between them; if it is a close one, they give way to the joints.
  bool reconcileVelocities(PointSolver& point, const std::vector<double>& targets) {
    const double misfit = NearestState(point, NearestState::Level::Velocities, targets).misfit();
    if (!(misfit < 1e-3)) return false;
    std::fill(point.mask().begin() + work_.dae.constraintCount(), point.mask().end(), broadcast(0));
    reconciled_ = NearestState(point, NearestState::Level::Velocities, {}).move().empty();
    start_.warnings.push_back(
        fmt::format("the velocities and rates that are given disagree by {:.1g} of their size, and were "
                    "adjusted to fit the joints",
                    misfit));
    return reconciled_;
  }

  void reportCorrections() {
    std::vector<std::string> moves;
    for (const bool onPositions : {true, false}) {
      const std::vector<double>& typed = onPositions ? typedPositions_ : typedVelocities_;
      const std::vector<double>& used = onPositions ? start_.frame.position : start_.frame.velocity;
      const auto weight = [&](int i) { return work_.scales.rootWeight(work_.dae.measuredCount() - n_ + i); };
      double size = 0;
      for (int i = 0; i < n_; ++i)
        size = std::max(size, weight(i) * std::max(std::abs(typed[i]), std::abs(used[i])));
      for (int i = 0; i < n_; ++i) {
        const Coordinate& coordinate = model_.coordinates[i];
        if (std::abs(used[i] - typed[i]) * weight(i) <= 1e-11 * size) continue;
        if (!onPositions && coordinate.velocityOmitted) continue;
        const std::string name = onPositions ? coordinate.name : "der(" + coordinate.name + ")";
        start_.corrections.push_back({name, typed[i], used[i]});
        moves.push_back(
            fmt::format("{} from {:.6g} to {:.6g} (by {:.2g})", name, typed[i], used[i], used[i] - typed[i]));
      }
    }
    if (moves.empty()) return;
    start_.warnings.push_back("the initial state was off the constraints, and was moved onto them: " +
                              firstFew(moves));
  }

  void reportRedundancy() {
    work_.point.load(state_);
    start_.redundant = work_.redundancy.dropped();
    if (!start_.redundant.empty()) start_.selfStresses = work_.redundancy.selfStresses();
    const int holonomic = work_.dae.holonomicCount();
    const auto droppedHolonomic =
        std::ranges::count_if(start_.redundant, [&](int c) { return c < holonomic; });
    start_.positionFreedoms = n_ - holonomic + static_cast<int>(droppedHolonomic);
    start_.velocityFreedoms = n_ - work_.dae.constraintCount() + static_cast<int>(start_.redundant.size());
    if (start_.redundant.empty()) return;
    start_.warnings.push_back(fmt::format(
        "{} {} from the others at the start; the motion is the same without, but the multipliers are not "
        "unique, and those of least norm are reported",
        constraintNames(model_, start_.redundant), start_.redundant.size() == 1 ? "follows" : "follow"));
  }

  const Model& model_;
  const CompiledMechanism& compiled_;
  Workspace work_;
  const int n_;
  State state_;
  const bool holds_, ofBodies_;
  std::vector<double> typedPositions_, typedVelocities_;
  bool reconciled_ = false;
  Start start_;
};

}  // namespace

Start findStart(const System& system, std::span<const double> parameters, double time) {
  if (parameters.empty()) parameters = system.parameters();
  const Model& model = system.model();
  const auto n = static_cast<std::ptrdiff_t>(model.coordinates.size());
  std::vector<double> typed(2 * n);
  Evaluator(system.compiled().initialValues, parameters)({}, typed);
  State state{.t = time, .y = {typed.begin(), typed.begin() + n}, .x = {typed.begin() + n, typed.end()}};
  if (model.hamiltonian) {
    std::vector<bool> isVelocity;
    for (const Coordinate& coordinate : model.coordinates) isVelocity.push_back(!coordinate.initialMomentum);
    findMomenta(system, parameters, state, isVelocity);
  }
  Start start = StartFinder(system, parameters, std::move(state), true).find();
  try {
    refuseOverlap(*system.compiled().nonsmooth, parameters, model.settings, stateOf(model, start.frame));
  } catch (const ContactFailure& failure) {
    throw errorOf(failure, system);
  }
  if (model.linkage) bodies::nameUndeterminedReactions(system, parameters, start);
  return start;
}

Start findStartNear(const System& system, std::span<const double> parameters, const Frame& guess) {
  if (parameters.empty()) parameters = system.parameters();
  State state{.t = guess.time, .y = guess.position, .x = guess.velocity};
  if (system.model().hamiltonian)
    findMomenta(system, parameters, state, std::vector<bool>(state.y.size(), true));
  return findStartNear(system, parameters, std::move(state));
}

Start findStartNear(const System& system, std::span<const double> parameters, State guess) {
  Start start = StartFinder(system, parameters, std::move(guess), false).find();
  State apart = stateOf(system.model(), start.frame);
  try {
    if (!separate(*system.compiled().nonsmooth, parameters, system.model().settings, apart)) return start;
  } catch (const ContactFailure& failure) {
    throw errorOf(failure, system);
  }
  return StartFinder(system, parameters, std::move(apart), false).find();
}

State stateOf(const Model& model, const Frame& frame) {
  return {.t = frame.time, .y = frame.position, .x = model.hamiltonian ? frame.momentum : frame.velocity};
}

}  // namespace vinculum
