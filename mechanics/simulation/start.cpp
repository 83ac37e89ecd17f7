#include "mechanics/simulation/start.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/linear/sparse_lu.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "mechanics/bodies/linkage.h"
#include "mechanics/bodies/report.h"
#include "mechanics/simulation/compiled_mechanism.h"
#include "mechanics/simulation/frame_builder.h"
#include "mechanics/simulation/nearest_state.h"
#include "mechanics/simulation/wording.h"

namespace vinculum {
namespace {

/// Turns the entries of z that hold a velocity into the momenta that give it, by Newton's method.
void findMomenta(const System& system, std::span<const double> parameters, State& state,
                 const std::vector<bool>& isVelocity) {
  const auto lock = system.lockGraph();
  const MixedDae& dae = system.equations();
  const int n = static_cast<int>(dae.y.size());
  std::vector<Expr> given = dae.z;
  for (int i = 0; i < n; ++i) given[i] = isVelocity[i] ? dae.v[i] : given[i];
  const SparseExprs slopes = jacobian(given, dae.z);
  const std::vector<Expr> variables = joined({dae.z, dae.y, dae.parameters, {system.model().graph->time()}});
  std::vector<double> values(n, 0);
  values.insert(values.end(), state.y.begin(), state.y.end());
  values.insert(values.end(), parameters.begin(), parameters.end());
  values.push_back(state.t);

  SparseLu lu(n, slopes.rows, slopes.columns);
  for (int iteration = 0; iteration < 100; ++iteration) {
    std::vector<double> step = evaluate(given, variables, values);
    for (int i = 0; i < n; ++i) step[i] -= state.x[i];
    const bool met = std::all_of(step.begin(), step.end(), [](double residual) { return residual == 0; });
    if (!met && !lu.factor(evaluate(slopes.values, variables, values))) break;
    if (!met) lu.solve(step);
    double change = 0;
    double size = 0;
    for (int i = 0; i < n; ++i) {
      values[i] -= step[i];
      change += std::abs(step[i]);
      size += std::abs(values[i]);
    }
    if (!(change <= 1e-12 * size) || !std::isfinite(size)) continue;
    std::copy_n(values.begin(), n, state.x.begin());
    return;
  }
  throw Error(Failure::Input,
              "no momenta give the initial velocities under this hamiltonian; give each coordinate's "
              "`momentum` instead",
              system.model().coordinates.front().location);
}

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
    refuseUndefined();
    typedPositions_ = state_.y;
    const Lanes* velocities = work_.point.v();
    for (int i = 0; i < n_; ++i) typedVelocities_.push_back(velocities[i][0]);
    if (work_.dae.constraintCount() > 0 || holds_) moveOntoConstraints();
    work_.point.load(state_);
    refuseFreeMotionWithoutInertia();

    work_.begin(state_);
    FrameBuilder builder(work_);
    builder.referenceEnergy = state_.monitor;
    builder.build(state_, start_.frame);
    refuseUndefinedForces();
    reportCorrections();
    reportRedundancy();
    return std::move(start_);
  }

private:
  void refuseUndefined() {
    PointSolver& point = work_.point;
    for (int i = 0; i < n_; ++i) {
      if (std::isfinite(state_.y[i] + state_.x[i])) continue;
      throw Error(Failure::Input,
                  fmt::format("the initial state of '{}' is not a finite number with these parameters",
                              model_.coordinates[i].name),
                  model_.coordinates[i].location);
    }
    point.evaluate();
    for (int c = 0; c < work_.dae.constraintCount(); ++c) {
      if (std::isfinite(c < work_.dae.holonomicCount() ? point.g()[c][0] : point.constraints()[c][0]))
        continue;
      const Constraint& constraint = constraintAt(model_, c);
      throw Error(
          Failure::Input,
          fmt::format("the constraint '{}' has no value at the start; {}", constraint.name, undefinedAdvice),
          constraint.location);
    }
  }

  void refuseUndefinedForces() {
    work_.point.load(state_);
    const Lanes* forces = work_.point.run(CompiledDae::Acceleration);
    int culprit = 0;
    while (culprit < n_ && std::isfinite(forces[culprit][0])) ++culprit;
    double sum = start_.frame.energy;
    for (const double acceleration : start_.frame.acceleration) sum += acceleration;
    if (culprit == n_ && std::isfinite(sum)) return;
    const Coordinate& coordinate = model_.coordinates[culprit % n_];
    const std::string what = culprit < n_ ? fmt::format("the force on '{}'", coordinate.name)
                                          : "the energy or a constraint's slope";
    throw Error(Failure::Input, fmt::format("{} has no value at the start; {}", what, undefinedAdvice),
                coordinate.location);
  }

  void refuseFreeMotionWithoutInertia() {
    if (!work_.dae.velocityIsZ()) return;
    PointSolver& point = work_.point;
    const std::vector<Lanes> mask = point.mask();
    std::fill(point.mask().begin(), point.mask().end(), broadcast(0));
    point.factor();
    point.mask() = mask;
    for (int i = 0; i < n_; ++i) {
      if (!(point.pivot(i) <= 1e-12 * point.pivotSize(i))) continue;
      const Coordinate& coordinate = model_.coordinates[i];
      const bool negative = point.pivot(i) < -1e-12 * point.pivotSize(i);
      if (model_.linkage && !negative) bodies::refuseBodyWithoutInertia(model_, i);
      throw Error(
          Failure::Input,
          fmt::format(
              fmt::runtime(
                  negative
                      ? "a motion of '{0}' has negative kinetic energy at the start; check the "
                        "signs of the masses and of the terms in {0}'"
                      : "the constraints allow a motion of '{0}' that has no inertia at the start; give "
                        "it a mass (a term in {0}'^2), or a constraint that ties it to something with one"),
              coordinate.name),
          coordinate.location);
    }
  }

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
      std::vector<int> unmet = onPositions && ofBodies_ ? walkJointsToTheirStarts(point) : std::vector<int>();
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
        refuseFreeMotionWithoutInertia();
        refuseUnmet(unmet, onPositions);
      }
    }
    for (int i = 0; i < n_; ++i) {
      const Coordinate& coordinate = model_.coordinates[i];
      if (!holds_ || !coordinate.holdPosition) state_.y[i] = point.y()[i][0];
      if (!holds_ || !coordinate.holdVelocity || reconciled_ || !work_.dae.velocityIsZ())
        state_.x[i] = point.z()[i][0];
    }
  }

  /// By continuation from the typed pose, so that each loop stays on its branch. Returns what cannot be met.
  std::vector<int> walkJointsToTheirStarts(PointSolver& point) {
    const bodies::Linkage& linkage = *model_.linkage;
    double farthest = 0;
    point.evaluate();
    for (const int i : linkage.walkedCoordinates) farthest = std::max(farthest, std::abs(state_.y[i]));
    for (const int c : linkage.walkedDrives) farthest = std::max(farthest, std::abs(point.g()[c][0]));
    if (farthest == 0) return {};

    for (const int i : linkage.walkedCoordinates) point.y()[i] = broadcast(0);
    point.evaluate();
    std::vector<double> gaps(point.dae().holonomicCount());
    for (std::size_t c = 0; c < gaps.size(); ++c) gaps[c] = point.g()[c][0];
    const int steps = static_cast<int>(std::clamp(farthest / 0.1, 8.0, 1e4));
    for (int step = 1; step <= steps; ++step) {
      const double part = static_cast<double>(step) / steps;
      for (const int i : linkage.walkedCoordinates) point.y()[i] = broadcast(part * state_.y[i]);
      std::vector<double> targets = gaps;
      for (double& target : targets) target *= 1 - part;
      std::vector<int> unmet = NearestState(point, NearestState::Level::Positions, targets).follow();
      if (!unmet.empty()) return unmet;
    }
    for (const int i : linkage.walkedCoordinates) point.y()[i] = broadcast(state_.y[i]);
    // The user asked for this move, so it is no correction.
    for (int i = 0; i < n_; ++i) typedPositions_[i] = point.y()[i][0];
    return {};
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

  [[noreturn]] void refuseUnmet(const std::vector<int>& unmet, bool onPositions) const {
    if (model_.linkage) bodies::refuseUnmetJoints(model_, unmet, onPositions);
    std::vector<std::string> held;
    for (const Coordinate& coordinate : model_.coordinates) {
      if (holds_ && (onPositions ? coordinate.holdPosition : coordinate.holdVelocity))
        held.push_back(coordinate.name);
    }
    std::string advice = onPositions ? "check the lengths in them, or start nearer to a pose that fits"
                                     : "check that they agree with one another";
    if (!held.empty()) advice += fmt::format(", or free one of the held values ({})", firstFew(held));
    throw Error(
        Failure::Input,
        fmt::format("no initial {} {} near the typed ones; {}", onPositions ? "positions" : "velocities",
                    unmet.empty() ? "meet the constraints" : "meet " + constraintNames(model_, unmet),
                    advice),
        unmet.empty() ? Location() : constraintAt(model_, unmet.front()).location);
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
        "unique, and "
        "those of least norm are reported",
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
  if (model.linkage) bodies::refuseImpossibleBodies(system, parameters);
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
  if (model.linkage) bodies::nameUndeterminedReactions(system, parameters, start);
  return start;
}

Start findStartNear(const System& system, std::span<const double> parameters, const Frame& guess) {
  if (parameters.empty()) parameters = system.parameters();
  if (system.model().linkage) bodies::refuseImpossibleBodies(system, parameters);
  State state{.t = guess.time, .y = guess.position, .x = guess.velocity};
  if (system.model().hamiltonian)
    findMomenta(system, parameters, state, std::vector<bool>(state.y.size(), true));
  return StartFinder(system, parameters, std::move(state), false).find();
}

}  // namespace vinculum
