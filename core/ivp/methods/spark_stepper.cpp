#include "core/ivp/methods/spark_stepper.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

// Pivots that differ by this factor over the stages show a singular point, and by the second one surely so.
// Up to so many unknowns, Newton's method is cheap enough to try on suspicion.
constexpr double suspectPivotRatio = 0.2;
constexpr double surePivotRatio = 0.04;
constexpr std::size_t fewUnknowns = 20;
// The pivots are consulted in these iterations, if those are slow although the first guess was good.
constexpr int firstTellingIteration = 3;
constexpr int lastTellingIteration = 6;
constexpr double slowRatio = 0.1;
constexpr double goodFirstGuess = 0.05;
// Across a singular point, an iteration that is this slow from then on will not get there.
constexpr double hopelessContraction = 0.5;
// The factors are renewed after corrections that add up to most of the scales, or to almost anything once the
// iteration is sluggish.
constexpr double movedFromFactors = 0.7;
constexpr double movedWhileSluggish = 1e-6;
constexpr double sluggishRatio = 0.4;

Lanes timesAt(double start, double h, const Lanes& nodes) {
  Lanes times;
  for (int lane = 0; lane < laneCount; ++lane) times[lane] = start + h * nodes[lane];
  return times;
}

}  // namespace

SparkStepper::SparkStepper(Workspace& workspace, Method method, int stages)
    : Stepper(workspace, StageBasis::gauss(stages)),
      method_(GaussLobatto::withStages(stages)),
      nodeRule_(method == Method::Emprk ? method_.emprk : method_.spark),
      hasInnerNodes_(method == Method::Emprk && stages > 1),
      kernels_(chosenKernels().forLanes(stages)),
      n_(dae_.size()),
      holonomic_(dae_.holonomicCount()),
      nonholonomic_(dae_.nonholonomicCount()),
      evaluator_(dae_.tape(), workspace.parameters),
      lu_(dae_.pattern()),
      x_(input(dae_.inputs().z)),
      v_(x_ + (dae_.measuredCount() - n_)),
      lambda_(input(dae_.inputs().lambda)),
      psi_(input(dae_.inputs().psi)),
      p_(evaluator_.outputs(CompiledDae::Stage)),
      f_(p_ + n_),
      k_(f_ + n_),
      r_(k_ + nonholonomic_),
      g_(r_ + n_),
      unknowns_(n_ + dae_.constraintCount(), Lanes{}),
      xPredictor_(basis_, dae_.measuredCount()),
      lambdaPredictor_(method_.forceBasis, holonomic_),
      psiPredictor_(basis_, nonholonomic_) {
  addNodes(method_.constraintNodes);
  if (nonholonomic_ == 0) return;
  nodes_.emplace(dae_, workspace.parameters);
  nodes_->useLanes(stages);
  nodeResiduals_ = unknowns_;
}

Outcome SparkStepper::advance(const State& from, double h, const Predictor::Span* previous, State& to) {
  *input(dae_.inputs().t) = timesAt(from.t, h, basis_.nodes);
  *input(dae_.inputs().forceT) = timesAt(from.t, h, method_.forceNodes);
  *input(dae_.inputs().constraintT) = timesAt(from.t, h, method_.constraintNodes);
  const auto begin = [&] {
    predict(from, h, previous);
    if (nodes_) startNodes(from, h);
    evaluate(from, h);
  };
  begin();
  usedNewton_ = false;
  Outcome outcome = iterate(from, h);
  failures_ = outcome == Outcome::Converged ? 0 : failures_ + 1;
  // Pivots also vary, though less, with a wheel that spins; so in doubt a large system tries a shorter step.
  const bool worthNewton = singular_ && (work_.options.isLastAttempt || unknowns_.size() <= fewUnknowns ||
                                         failures_ > 1 || lu_.pivotsDiffer(basis_.count, surePivotRatio));
  if (outcome != Outcome::Converged && (worthNewton || work_.options.takesStiffSteps)) {
    work_.scales.include(from);
    begin();
    outcome = iterateByNewton(from, h);
  }
  if (singular_) disregardContraction();
  if (outcome != Outcome::Converged) return outcome;
  xPredictor_.record(x_);
  lambdaPredictor_.record(lambda_);
  psiPredictor_.record(psi_);
  return finish(from, h, to) ? Outcome::Converged : Outcome::Diverged;
}

Outcome SparkStepper::iterate(const State& from, double h) {
  Convergence convergence(*this);
  double sinceFactored = 0;
  double firstChange = 0;
  singular_ = false;
  refactor_ = true;
  for (bool goesOn = true; goesOn;) {
    const double change = correct(from, h);
    goesOn = convergence.goesOn(change);
    if (!goesOn && convergence.outcome() != Outcome::Converged) break;
    if (convergence.count() == 1) firstChange = change;
    if (convergence.count() >= firstTellingIteration && convergence.count() <= lastTellingIteration &&
        convergence.ratio() > slowRatio && !singular_)
      singular_ = firstChange < goodFirstGuess && passesSingularPoint();
    if (goesOn && singular_ && convergence.count() > firstTellingIteration &&
        contraction() > hopelessContraction)
      break;
    evaluate(from, h);
    sinceFactored = (refactor_ ? 0 : sinceFactored) + change;
    refactor_ =
        sinceFactored > (convergence.count() > 2 && convergence.ratio() > sluggishRatio ? movedWhileSluggish
                                                                                        : movedFromFactors);
  }
  return convergence.outcome();
}

Outcome SparkStepper::iterateByNewton(const State& from, double h) {
  if (!newton_) {
    newton_ = std::make_unique<SparkNewton>(dae_, work_.parameters, method_, nodeRule_, evaluator_,
                                            nodes_ ? &*nodes_ : nullptr);
  }
  usedNewton_ = true;
  Convergence convergence(*this);
  for (bool goesOn = true, refactor = true; goesOn;) {
    if (nodes_) evaluateNodes(from, h);
    if (refactor) ++work_.factorisations;
    if (refactor && !newton_->factor(h, work_.point))
      return std::isfinite(largestLane(f_[0])) ? Outcome::Diverged : Outcome::NotFinite;
    const double change = newton_->correct(from, h, work_.point, work_.scales);
    goesOn = convergence.goesOn(change);
    refactor = convergence.wantsNewJacobian();
    evaluate(from, h);
  }
  disregardContraction();
  return convergence.outcome();
}

bool SparkStepper::passesSingularPoint() const {
  return lu_.pivotsDiffer(basis_.count, suspectPivotRatio);
}

void SparkStepper::predict(const State& from, double h, const Predictor::Span* previous) {
  if (previous != nullptr && basis_.count > 1) {
    const int terms = xPredictor_.usefulTerms(*previous, work_.scales.inverses());
    xPredictor_.predict(*previous, terms, from.x.data(), x_);
    lambdaPredictor_.predict(*previous, terms - 1, nullptr, lambda_);
    psiPredictor_.predict(*previous, terms - 1, nullptr, psi_);
    return;
  }
  for (int i = 0; i < dae_.measuredCount(); ++i) x_[i] = broadcast(from.x[i]);
  if (previous != nullptr) return;
  PointSolver& point = work_.point;
  point.load(from);
  point.accelerate(leastPivotOfGuess);
  for (int i = 0; i < n_; ++i) x_[i] = timesAt(from.x[i], h * point.unknowns()[i][0], basis_.nodes);
  for (int c = 0; c < dae_.constraintCount(); ++c) lambda_[c] = broadcast(point.multipliers()[c][0]);
}

void SparkStepper::evaluate(const State& from, double h) {
  const auto integrate = [&](const LaneMatrix& matrix, int into) {
    kernels_.combine({.first = &matrix, .x = v_, .scale = h, .base = from.y.data()}, input(into), n_);
  };
  integrate(method_.a, dae_.inputs().y);
  if (holonomic_ > 0) {
    integrate(method_.aBar, dae_.inputs().constraintY);
    kernels_.shiftIn(input(dae_.inputs().forceY), from.y.data(), input(dae_.inputs().constraintY), n_);
  }
  evaluator_.run(CompiledDae::Stage, basis_.count);
}

void SparkStepper::factor() {
  ++work_.factorisations;
  evaluator_.run(CompiledDae::Matrix, basis_.count);
  const Lanes* mask = work_.redundancy.masksAny() ? work_.point.mask().data() : nullptr;
  lu_.factor(kernels_, evaluator_.outputs(CompiledDae::Matrix), {.mask = mask});
}

double SparkStepper::correct(const State& from, double h) {
  if (refactor_) factor();
  Lanes* const change = unknowns_.data();
  Lanes* const impulses = change + n_;
  kernels_.combine({&method_.a, f_, holonomic_ > 0 ? &method_.aTilde : nullptr, r_, h, from.p.data(), p_, -1},
                   change, n_);
  if (holonomic_ > 0)
    kernels_.combine({.first = &method_.aBarInverse, .x = g_, .scale = -1 / h}, impulses, holonomic_);
  if (nodes_) findNonholonomicTargets(from, h, refactor_);
  lu_.solve(kernels_, change);

  if (holonomic_ > 0) {
    kernels_.combine({.first = &method_.aTildeInverse, .x = impulses, .scale = 1 / h, .addend = lambda_},
                     lambda_, holonomic_);
  }
  if (nodes_) correctNodes(h);
  const double size = kernels_.addAndMeasure(x_, change, work_.scales.inverses(), n_);
  if (dae_.velocityIsZ()) return size;
  evaluator_.run(CompiledDae::Velocity, basis_.count);
  kernels_.addScaled(change, evaluator_.outputs(CompiledDae::Velocity), -1, v_, n_);
  const double velocitySize = kernels_.addAndMeasure(v_, change, work_.scales.inverses() + n_, n_);
  return velocitySize <= size ? size : velocitySize + 0 * size;
}

void SparkStepper::startNodes(const State& from, double h) {
  nodes_->t() = timesAt(from.t, h, nodeRule_.at);
  Lanes* const z = nodes_->z();
  for (int i = 0; i < n_; ++i) {
    for (int lane = 0; lane < laneCount; ++lane) z[i][lane] = x_[i][lane] - from.x[i];
  }
  kernels_.combine({.first = &nodeRule_.interpolate, .x = z, .base = from.x.data()}, z, n_);
  kernels_.combine({.first = &method_.extrapolateForce, .x = lambda_}, nodes_->multipliers(), holonomic_);
  // Only at the step's end does a multiplier, Λ_s, keep the hidden constraints.
  for (int c = 0; c < dae_.constraintCount(); ++c) {
    for (int lane = 0; lane < laneCount; ++lane) {
      const bool holds = c < holonomic_ && nodeRule_.at[lane] == 1 && work_.point.isActive(c);
      nodes_->mask()[c][lane] = holds ? 1 : 0;
    }
  }
}

void SparkStepper::evaluateNodes(const State& from, double h) {
  kernels_.combine({.first = &nodeRule_.aBar, .x = v_, .scale = h, .base = from.y.data()}, nodes_->y(), n_);
  nodes_->evaluate();
}

// A change δZ at the stages shows at the nodes as E δZ + D, with E = ā a⁻¹. D does not depend on δΨ, so it is
// found first; then the conditions on k say what K δZ must be.
void SparkStepper::findNonholonomicTargets(const State& from, double h, bool refactor) {
  PointSolver& nodes = *nodes_;
  evaluateNodes(from, h);
  if (refactor) nodes.factor();

  Lanes* const d = nodes.unknowns();
  const int rows = n_ + holonomic_;
  kernels_.combine(
      {&nodeRule_.aBar, f_, holonomic_ > 0 ? &nodeRule_.aHat : nullptr, r_, h, from.p.data(), nodes.p(), -1},
      d, n_);
  if (holonomic_ > 0) {
    kernels_.combine({.first = &nodeRule_.aHatLast, .x = nodes.r(), .scale = h, .addend = d}, d, n_);
    kernels_.addScaled(d + n_, nullptr, -1, nodes.constraints(), holonomic_);
  }
  kernels_.combine({.first = &nodeRule_.interpolate, .x = unknowns_.data(), .scale = -1, .addend = d}, d,
                   rows);
  // These rows are masked, but a NaN that an earlier attempt left would pass the mask.
  std::fill_n(d + rows, nonholonomic_, Lanes{});
  const bool sharesImpulse = hasInnerNodes_ && holonomic_ > 0;
  if (sharesImpulse) std::copy_n(d, rows, nodeResiduals_.begin());
  nodes.solve();
  if (sharesImpulse) {
    // The impulse at the end acts at the inner nodes too.
    for (int row = n_; row < rows; ++row) {
      for (int lane = 0; lane < laneCount; ++lane) {
        d[row][lane] = nodeRule_.at[lane] == 1 ? 0 : nodeRule_.lastShare[lane] * d[row][basis_.count - 1];
      }
    }
    nodes.subtractProduct(dae_.holonomicColumns(), d, nodeResiduals_.data());
    std::copy_n(nodeResiduals_.begin(), rows, d);
    nodes.solve();
  }

  Lanes* const targets = unknowns_.data() + rows;
  kernels_.addScaled(targets, nullptr, -1, nodes.constraints() + holonomic_, nonholonomic_);
  nodes.subtractProduct(dae_.nonholonomicRows(), d, unknowns_.data());
  kernels_.combine({.first = &nodeRule_.fromNodes, .x = targets}, targets, nonholonomic_);
  if (!hasInnerNodes_) {
    kernels_.combine({.first = &nodeRule_.fromStages, .x = k_, .scale = -1, .addend = targets}, targets,
                     nonholonomic_);
  }
}

void SparkStepper::correctNodes(double h) {
  PointSolver& nodes = *nodes_;
  Lanes* const impulses = unknowns_.data() + n_;
  kernels_.combine({.first = &method_.aInverse, .x = impulses + holonomic_, .scale = 1 / h, .addend = psi_},
                   psi_, nonholonomic_);
  kernels_.addScaled(nodes.z(), nodes.z(), 1, nodes.unknowns(), n_);
  kernels_.combine({.first = &nodeRule_.interpolate, .x = unknowns_.data(), .addend = nodes.z()}, nodes.z(),
                   n_);
  if (holonomic_ == 0) return;
  // The impulse found at the end is h b̃_s δΛ_s and a share of the other δΛ.
  kernels_.combine({.first = &nodeRule_.defect, .x = impulses, .scale = -1, .addend = nodes.unknowns() + n_},
                   impulses, holonomic_);
  for (int c = 0; c < holonomic_; ++c) {
    const double change = impulses[c][basis_.count - 1] / (h * method_.lastWeight);
    for (double& value : nodes.multipliers()[c].lane) value += change;
  }
}

bool SparkStepper::finish(const State& from, double h, State& to) {
  PointSolver& point = work_.point;
  point.useLanes(1);
  point.t() = broadcast(to.t);
  kernels_.combine({.first = &method_.b, .x = v_, .scale = h}, unknowns_.data(), n_);
  for (int i = 0; i < n_; ++i) moveBy(from, i, unknowns_[i][0], to);
  kernels_.combine({&method_.b, f_, holonomic_ > 0 ? &method_.bTilde : nullptr, r_, h, from.p.data()},
                   work_.projector.momenta(), n_);
  if (nodes_) {
    const int last = basis_.count - 1;
    for (int i = 0; i < n_; ++i) point.z()[i] = broadcast(nodes_->z()[i][last]);
    for (int c = 0; c < holonomic_; ++c) point.multipliers()[c] = broadcast(nodes_->multipliers()[c][last]);
  } else {
    kernels_.combine({.first = &basis_.toEnd, .x = x_}, point.z(), n_);
    kernels_.combine({.first = &method_.extrapolateForce, .x = lambda_}, point.multipliers(), holonomic_);
  }
  if (!work_.projector.finishStep(h, h * method_.lastWeight)) return false;

  to.integral = from.integral;
  stageIntegrals_ = broadcast(from.integral);
  if (!dae_.hasIntegrand()) return true;
  evaluator_.run(CompiledDae::Integrands, basis_.count);
  const Lanes* integrands = evaluator_.outputs(CompiledDae::Integrands);
  kernels_.combine({&method_.a, integrands, &method_.aTilde, integrands + 1, h, &from.integral},
                   &stageIntegrals_, 1);
  Lanes gain{};
  kernels_.combine({&method_.b, integrands, &method_.bTilde, integrands + 1, h}, &gain, 1);
  to.integral += gain[0] + h * method_.lastWeight * point.integrandR()[0];
  return true;
}

void SparkStepper::findNoise(double h, std::span<double> noise) {
  const Rounding& rounding = work_.rounding;
  if (usedNewton_) return newton_->findNoise(h, work_.point, rounding, noise);
  for (int row = 0; row < static_cast<int>(unknowns_.size()); ++row) {
    const int c = row - n_;
    const double size = c < 0            ? rounding.momentum(row) + h * rounding.force(row)
                        : c < holonomic_ ? rounding.position(c) / h
                                         : rounding.velocity(c) * basis_.count;
    for (int lane = 0; lane < laneCount; ++lane) {
      unknowns_[row][lane] = size * Rounding::sign(row, std::min(lane, basis_.count - 1));
    }
  }
  kernels_.combine({.first = &method_.aBarInverse, .x = unknowns_.data() + n_}, unknowns_.data() + n_,
                   holonomic_);
  lu_.solve(kernels_, unknowns_.data());
  for (int i = 0; i < n_; ++i) {
    for (int lane = 0; lane < basis_.count; ++lane)
      noise[i] = std::max(noise[i], std::abs(unknowns_[i][lane]));
  }
}

}  // namespace vinculum
