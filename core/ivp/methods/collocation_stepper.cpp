#include "core/ivp/methods/collocation_stepper.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// A Jacobian is trusted while the stiffness that the corrections since may have added is this part of the
// inertia.
constexpr double trustedStiffening = 0.1;
// Of a stage's own value, which is a sum.
constexpr double roundingOfStage = 2e-16;

/// The element's pattern, then the diagonal of the multipliers' rows, to switch constraints off with.
SparseLu analyse(const CollocationForm& form) {
  const Element& element = *form.element;
  Pattern pattern = element.localPattern();
  for (int row = form.firstMultiplier * element.pointCount(); row < element.localSize(); ++row) {
    pattern.rows.push_back(row);
    pattern.columns.push_back(row);
  }
  return {element.localSize(), pattern.rows, pattern.columns};
}

std::vector<double> withDamping(std::vector<double> parameters) {
  parameters.push_back(0);
  return parameters;
}

}  // namespace

CollocationStepper::CollocationStepper(Workspace& workspace, Method points, int stages, Projection projection,
                                       Reformulation form)
    : Stepper(workspace, points == Method::Radau ? StageBasis::radau(stages) : StageBasis::gauss(stages)),
      form_(dae_.collocation(points, stages, form, dae_.velocityIsZ() && !workspace.options.dampsVibrations)),
      element_(*form_->element),
      projection_(projection),
      damped_(form == Reformulation::Baumgarte),
      n_(dae_.size()),
      k_(stages),
      parameters_(withDamping(workspace.parameters)),
      evaluator_(form_->element, parameters_),
      lu_(analyse(*form_)),
      state_(element_.stateSize(), 0),
      increment_(state_),
      local_(element_.localSize(), 0),
      residual_(local_),
      jacobian_(element_.localPattern().rows.size() + local_.size() -
                static_cast<std::size_t>(form_->firstMultiplier) * k_),
      idle_(element_.unknownCount(), false),
      stages_(dae_.measuredCount(), Lanes{}),
      previousStages_(stages_),
      highest_(element_.unknownCount(), Lanes{}),
      xPredictor_(basis_, dae_.measuredCount()),
      predictor_(basis_, element_.unknownCount()) {
  if (projection == Projection::None || points == Method::Radau) return;
  if (form == Reformulation::Invariants1 || form == Reformulation::Invariants2) {
    invariants_.emplace(work_.point, form == Reformulation::Invariants2);
  }
}

Outcome CollocationStepper::advance(const State& from, double h, const Predictor::Span* previous, State& to) {
  // A damping that grew as the step shrinks would cost order.
  if (const double damping = std::min(work_.options.baumgarteDamping, 1 / h);
      damped_ && parameters_.back() != damping) {
    parameters_.back() = damping;
    evaluator_.setParameters(parameters_);
  }
  for (int i = 0; i < n_; ++i) {
    state_[yIndex(i)] = from.y[i];
    state_[zIndex(i)] = from.x[i];
  }
  markIdle();
  predict(from, h, previous);
  loadStages(from, h);

  Convergence convergence(*this);
  bool refactor = true;
  double sinceFactored = 0;
  for (bool goesOn = true; goesOn;) {
    if (refactor && !factor()) {
      const bool finite =
          std::all_of(jacobian_.begin(), jacobian_.end(), [](double x) { return std::isfinite(x); });
      return finite || convergence.count() > 0 ? Outcome::Diverged : Outcome::NotFinite;
    }
    const double change = correct(from, h);
    // A stiff spring that an iterate stretches is stiff sideways too, which hides errors in that direction.
    sinceFactored = (refactor ? 0 : sinceFactored) + change;
    const bool trusted = sinceFactored * std::pow(h * work_.frequency, 2) < trustedStiffening;
    goesOn = convergence.goesOn(change, trusted);
    refactor = !trusted || convergence.wantsNewJacobian();
  }
  if (convergence.outcome() != Outcome::Converged) return convergence.outcome();

  for (int unknown = 0; unknown < element_.unknownCount(); ++unknown) {
    for (int lane = 0; lane < laneCount; ++lane)
      highest_[unknown][lane] = local_[unknown * k_ + std::min(lane, k_ - 1)];
  }
  xPredictor_.record(stages_.data());
  predictor_.record(highest_.data());
  integrate(from, h, to);
  return finish(from, h, to) ? Outcome::Converged : Outcome::Diverged;
}

void CollocationStepper::markIdle() {
  for (int c = 0; c < dae_.constraintCount(); ++c) {
    idle_[form_->firstMultiplier + c] = !work_.point.isActive(c);
    if (form_->stabiliser[c] >= 0) idle_[form_->stabiliser[c]] = !work_.point.isActive(c);
  }
}

void CollocationStepper::predict(const State& from, double h, const Predictor::Span* previous) {
  if (previous != nullptr) {
    const int terms = xPredictor_.usefulTerms(*previous, work_.scales.inverses());
    predictor_.predict(*previous, std::max(1, terms - 1), nullptr, highest_.data());
  } else {
    // A stiff system's present acceleration says nothing of the step, so start from none.
    PointSolver& point = work_.point;
    point.load(from);
    point.accelerate(leastPivotOfGuess);
    std::fill(highest_.begin(), highest_.end(), Lanes{});
    for (int i = 0; i < n_ && form_->firstY > 0; ++i) highest_[form_->firstY + i] = broadcast(from.v()[i]);
    for (int i = 0; i < n_; ++i) {
      const double acceleration = point.unknowns()[i][0];
      if (std::abs(h * acceleration) * work_.scales.inverses()[i] < 1) highest_[i] = broadcast(acceleration);
    }
    for (int c = 0; c < dae_.constraintCount(); ++c) {
      highest_[form_->firstMultiplier + c] = broadcast(point.multipliers()[c][0]);
    }
  }
  for (int unknown = 0; unknown < element_.unknownCount(); ++unknown) {
    for (int j = 0; j < k_; ++j) local_[unknown * k_ + j] = idle_[unknown] ? 0 : highest_[unknown][j];
  }
}

void CollocationStepper::loadStages(const State& from, double h) {
  evaluator_.load(from.t, h, state_, local_);
  for (int i = 0; i < dae_.measuredCount(); ++i) {
    const Lanes& values = evaluator_.atPoints(i, i < n_ ? form_->zDerivative : 1);
    for (int lane = 0; lane < laneCount; ++lane) stages_[i][lane] = values[std::min(lane, k_ - 1)];
  }
}

bool CollocationStepper::factor() {
  ++work_.factorisations;
  const std::vector<int>& rows = element_.localPattern().rows;
  evaluator_.jacobian(std::span(jacobian_).first(rows.size()));
  if (work_.redundancy.masksAny()) {
    for (std::size_t e = 0; e < rows.size(); ++e) {
      if (idle_[rows[e] / k_]) jacobian_[e] = 0;
    }
  }
  for (std::size_t e = rows.size(); e < jacobian_.size(); ++e) {
    jacobian_[e] = idle_[form_->firstMultiplier + (e - rows.size()) / k_] ? 1 : 0;
  }
  return lu_.factor(jacobian_);
}

double CollocationStepper::correct(const State& from, double h) {
  evaluator_.residual(residual_);
  for (int unknown = form_->firstMultiplier; unknown < element_.unknownCount(); ++unknown) {
    if (idle_[unknown]) std::fill_n(residual_.begin() + static_cast<std::ptrdiff_t>(unknown) * k_, k_, 0);
  }
  lu_.solve(residual_);
  for (std::size_t i = 0; i < local_.size(); ++i) local_[i] -= residual_[i];
  previousStages_ = stages_;
  loadStages(from, h);
  const Kernels& kernels = chosenKernels().forLanes(k_);
  const int count = dae_.measuredCount();
  kernels.addScaled(previousStages_.data(), previousStages_.data(), -1, stages_.data(), count);
  return largestLane(kernels.largest(previousStages_.data(), work_.scales.inverses(), count));
}

void CollocationStepper::integrate(const State& from, double h, State& to) {
  to.integral = from.integral;
  stageIntegrals_ = broadcast(from.integral);
  if (!dae_.hasIntegrand()) return;
  PointSolver& point = work_.point;
  point.useLanes(k_);
  for (int lane = 0; lane < laneCount; ++lane) {
    const int j = std::min(lane, k_ - 1);
    point.t()[lane] = from.t + h * basis_.nodes[lane];
    for (int i = 0; i < n_; ++i) point.y()[i][lane] = evaluator_.atPoints(form_->firstY + i, 0)[j];
    const int firstShift = element_.unknownCount() - static_cast<int>(form_->shifted.size());
    for (std::size_t i = 0; i < form_->shifted.size(); ++i) {
      point.y()[form_->shifted[i]][lane] += evaluator_.atPoints(firstShift + static_cast<int>(i), 0)[j];
    }
  }
  std::copy_n(stages_.begin(), n_, point.z());
  std::copy_n(highest_.begin() + form_->firstMultiplier, dae_.constraintCount(), point.multipliers());
  const Lanes integrand = point.integrand();
  point.kernels().combine({.first = &basis_.integrate, .x = &integrand, .scale = h, .base = &from.integral},
                          &stageIntegrals_, 1);
  for (int j = 0; j < k_; ++j) to.integral += h * basis_.weights[j] * integrand[j];
}

bool CollocationStepper::finish(const State& from, double h, State& to) {
  PointSolver& point = work_.point;
  element_.incrementAt(1, h, state_, local_, increment_);
  const std::size_t firstShift = increment_.size() - form_->shifted.size();
  for (std::size_t i = 0; i < form_->shifted.size(); ++i) {
    increment_[yIndex(form_->shifted[i])] += increment_[firstShift + i];
  }
  point.useLanes(1);
  point.t() = broadcast(to.t);
  for (int i = 0; i < n_; ++i) {
    moveBy(from, i, increment_[yIndex(i)], to);
    point.z()[i] = broadcast(from.x[i] + increment_[zIndex(i)]);
  }
  for (int c = 0; c < dae_.constraintCount(); ++c) {
    point.multipliers()[c] = broadcast(highest_[form_->firstMultiplier + c][k_ - 1]);
  }
  if (invariants_) invariants_->project();
  if (!work_.projector.project(projection_, h)) return false;
  if (projection_ == Projection::None || !dae_.hasIntegrand() || dae_.constraintCount() == 0) return true;

  // The projection's impulse counts like a multiplier that acts for an instant: a moving constraint works.
  const double before = point.integrand()[0];
  point.kernels().addScaled(point.multipliers(), point.multipliers(), 1 / h, work_.projector.impulses(),
                            dae_.constraintCount());
  to.integral += h * (point.integrand()[0] - before);
  return true;
}

void CollocationStepper::findNoise(double h, std::span<double> noise) {
  const Rounding& rounding = work_.rounding;
  const auto disturb = [&](int unknown, double size) {
    for (int j = 0; j < k_ && !idle_[unknown]; ++j)
      residual_[unknown * k_ + j] = size * Rounding::sign(unknown, j);
  };
  const auto response = [&](int i) {
    double largest = 0;
    for (int lane = 0; lane < k_; ++lane) {
      double change = 0;
      for (int j = 0; j < k_; ++j) change += h * basis_.integrate.column[j][lane] * residual_[i * k_ + j];
      largest = std::max(largest, std::abs(change));
    }
    return largest;
  };

  // Stiffness can only damp the rounding of a force, whatever an ill-conditioned Jacobian says.
  std::fill(residual_.begin(), residual_.end(), 0);
  for (int i = 0; i < n_; ++i) disturb(i, rounding.force(i));
  lu_.solve(residual_);
  double undamped = 0;
  for (int i = 0; i < n_; ++i) {
    const double weight = work_.scales.rootWeight(i);
    undamped = std::max(undamped, h * rounding.force(i) * (dae_.velocityIsZ() ? 1 / weight : weight));
  }
  for (int i = 0; i < n_; ++i) {
    noise[i] = std::min(response(i), undamped / work_.scales.rootWeight(i)) +
               roundingOfStage * std::abs(stages_[i][0]);
  }
  if (dae_.constraintCount() == 0) return;

  std::fill(residual_.begin(), residual_.end(), 0);
  for (int c = 0; c < dae_.constraintCount(); ++c) {
    const int stabiliser = form_->stabiliser[c];
    const double position = c < dae_.holonomicCount() ? rounding.position(c) : 0;
    disturb(stabiliser < 0 ? form_->firstMultiplier + c : stabiliser,
            rounding.velocity(c) + position * parameters_.back());
  }
  lu_.solve(residual_);
  for (int i = 0; i < n_; ++i) noise[i] += response(i);
}

}  // namespace vinculum
