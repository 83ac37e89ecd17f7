#include "core/ivp/methods/stepper.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vinculum {
namespace {

// A polynomial predicts worse than a constant beyond this many of its own steps.
constexpr double farthestPrediction = 6.5;
// What a solve leaves of the rounding of forces that the constraints take up: about the root of epsilon.
constexpr double noiseOfHeldForces = 1e-8;
// One solve is one sample, so a component's own noise may be small by chance; this part of the mean is its
// least.
constexpr double leastShareOfNoise = 0.1;

// Corrections are relative to the scales. Below the first they are noise whatever the model. Above the
// second, the first few are not worth the cost of measuring the noise.
constexpr double surelyNoise = 1e-14;
constexpr double hardlyNoise = 1e-4;
constexpr int iterationsBeforeSuspectingNoise = 4;
// The noise is known from one sample, so only to within this factor.
constexpr double noiseMargin = 8;
// Scales are raised to this multiple of the noise, where a system at rest has no others.
constexpr double scalesOverNoise = 1e6;
// A correction of more than the scales shows that they are too small, as at a start from rest.
constexpr double outgrowsScales = 2;
// The first ratio of corrections flatters, since the first correction removes what is easy.
constexpr double bestFirstRatio = 0.05;
// Above this ratio the corrections no longer bound the error by a geometric series.
constexpr double stallingRatio = 0.5;
// An iteration that ends in noise tells its speed only if it has come down this far.
constexpr double tellingFall = 1e4;
// A correction is progress if it is below this part of the best before it.
constexpr double progressRatio = 0.9;
// Newton's method needs a new Jacobian after a large move, or when it has slowed above the level of noise.
constexpr double largeNewtonMove = 0.1;
constexpr double slowNewtonRatio = 0.1;
constexpr double newtonNoise = 1e-11;

/// When to give up. A shorter step is cheaper than a slow iteration, if one can be tried.
struct Patience {
  int withoutProgress, inAll;
};
constexpr Patience beforeShorterStep{3, 40};
constexpr Patience atLastAttempt{6, 80};

}  // namespace

Stepper::Stepper(Workspace& workspace, const StageBasis& basis)
    : work_(workspace), dae_(workspace.dae), basis_(basis), noise_(dae_.measuredCount()) {
  addNodes(basis.nodes);
}

void Stepper::addNodes(const Lanes& parts) {
  parts_.insert(parts_.end(), parts.lane, parts.lane + basis_.count);
  std::ranges::sort(parts_);
  parts_.erase(std::unique(parts_.begin(), parts_.end()), parts_.end());
}

Outcome Stepper::attempt(const State& from, State& to) {
  h_ = to.t - from.t;
  noiseIsCurrent_ = false;
  contraction_ = leftOver_ = 0;
  const Predictor::Span span{(from.t - recordedTime_) / recordedStep_, h_ / recordedStep_};
  const bool continues =
      recordedStep_ > 0 && span.begin >= 0 && span.begin + span.length < farthestPrediction;
  const double end = to.t;
  Outcome outcome = advance(from, h_, continues ? &span : nullptr, to);
  if (outcome == Outcome::Converged) {
    recordedTime_ = from.t;
    recordedStep_ = h_;
    work_.point.store(to);
    double sum = to.integral + to.monitor + to.positionDrift + to.velocityDrift;
    for (int i = 0; i < dae_.size(); ++i) sum += to.y[i] + to.x[i];
    if (!std::isfinite(sum)) outcome = Outcome::NotFinite;
  }
  if (outcome != Outcome::Converged) forget();
  to.t = end;
  return outcome;
}

std::span<const double> Stepper::noise() {
  if (noiseIsCurrent_) return noise_;
  noiseIsCurrent_ = true;
  std::fill(noise_.begin(), noise_.end(), 0);
  const int n = dae_.size();
  findNoise(h_, std::span(noise_).first(n));
  // Where constraints take up all the rounding of the forces, the solve leaves its own.
  for (int i = 0; i < n; ++i) {
    const double mass = dae_.velocityIsZ() ? std::pow(work_.scales.rootWeight(i), 2) : 1;
    noise_[i] = std::max(noise_[i], noiseOfHeldForces * h_ * work_.rounding.force(i) / mass);
  }
  double mean = 0;
  for (int i = 0; i < n; ++i) mean += noise_[i] * work_.scales.rootWeight(i) / n;
  if (!std::isfinite(mean)) {
    std::fill(noise_.begin(), noise_.end(), 0);
    return noise_;
  }
  for (int i = dae_.measuredCount(); i-- > 0;) {
    const double energyRoot =
        std::max(noise_[i % n] * work_.scales.rootWeight(i % n), leastShareOfNoise * mean);
    noise_[i] = energyRoot / work_.scales.rootWeight(i);
  }
  return noise_;
}

bool Stepper::Convergence::finish(Outcome outcome) {
  outcome_ = outcome;
  return false;
}

bool Stepper::Convergence::wantsNewJacobian() const {
  return last_ > largeNewtonMove || (count_ > 1 && ratio_ > slowNewtonRatio && last_ > newtonNoise);
}

bool Stepper::Convergence::isNoise(double change) {
  if (change < surelyNoise) return true;
  if (change > hardlyNoise && count_ < iterationsBeforeSuspectingNoise) return false;
  Scales& scales = stepper_.work_.scales;
  const std::span<const double> noise = stepper_.noise();
  double level = 0;
  for (std::size_t i = 0; i < noise.size(); ++i) level = std::max(level, noise[i] * scales.inverses()[i]);
  if (change > noiseMargin * level) return false;
  scales.allowFor(noise, scalesOverNoise, false);
  return true;
}

bool Stepper::Convergence::goesOn(double change, bool trusted) {
  Workspace& work = stepper_.work_;
  ++work.iterations;
  ++count_;
  if (std::isnan(change)) return finish(count_ <= 2 ? Outcome::NotFinite : Outcome::Diverged);
  // A motion that starts from rest has no scale until now, and a wild iterate must not leave its own.
  rescaling_ = rescaling_ || change > outgrowsScales;
  if (rescaling_) {
    work.scales.tryStages(stepper_.stages(), stepper_.basis_.count);
    change = std::min(change, outgrowsScales);
  }
  const double earlier = ratio_;
  ratio_ = count_ > 1 ? change / last_ : 1;
  last_ = change;
  if (count_ == 1) first_ = change;
  const double mean = count_ > 2 ? std::sqrt(ratio_ * earlier) : std::max(ratio_, bestFirstRatio);
  const double rate = std::max(ratio_, mean);
  if (trusted && change * (rate < stallingRatio ? rate / (1 - rate) : 1) <= work.options.tolerance) {
    if (count_ > 2) stepper_.contraction_ = mean;
    return finish(Outcome::Converged);
  }
  const bool noisy = count_ > 1 && (ratio_ > stallingRatio || !trusted) && isNoise(change);
  if (const bool again = std::exchange(wasNoise_, noisy);
      noisy && (trusted || (again && ratio_ > stallingRatio))) {
    stepper_.leftOver_ = change;
    stepper_.contraction_ = first_ > tellingFall * change ? std::pow(change / first_, 1.0 / (count_ - 1)) : 0;
    return finish(Outcome::Converged);
  }
  if (count_ > 2) stepper_.contraction_ = mean;

  sinceBest_ = count_ == 1 || change < progressRatio * best_ ? 0 : sinceBest_ + 1;
  if (sinceBest_ == 0) best_ = change;
  const Patience patience = work.options.isLastAttempt ? atLastAttempt : beforeShorterStep;
  if (sinceBest_ > patience.withoutProgress || count_ >= patience.inAll) return finish(Outcome::Diverged);
  return true;
}

}  // namespace vinculum
