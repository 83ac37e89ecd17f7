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
    : work_(workspace),
      dae_(workspace.dae),
      basis_(basis),
      noise_(dae_.measuredCount()),
      noiseOfParts_(dae_.parts().count) {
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
  shareNoise();
  return noise_;
}

void Stepper::shareNoise() {
  const Scales& scales = work_.scales;
  const int n = dae_.size();
  const int firstV = dae_.measuredCount() - n;
  std::ranges::fill(noiseOfParts_, NoiseOfPart());
  for (int i = 0; i < n; ++i) {
    NoiseOfPart& part = noiseOfParts_[dae_.parts().of[i]];
    const double energyRoot = noise_[i] * scales.rootWeight(i);
    part.sum += energyRoot;
    part.speed = std::max(part.speed, energyRoot / scales.rootWeight(firstV + i));
    ++part.count;
  }
  for (int i = 0; i < n; ++i) {
    const NoiseOfPart& part = noiseOfParts_[dae_.parts().of[i]];
    // A heavy body's rounding has much energy, but shakes a light one no faster than itself.
    const double shared = std::min(part.sum / part.count, part.speed * scales.rootWeight(firstV + i));
    const double energyRoot =
        std::isfinite(part.sum) ? std::max(noise_[i] * scales.rootWeight(i), leastShareOfNoise * shared) : 0;
    noise_[i] = energyRoot / scales.rootWeight(i);
    noise_[firstV + i] = energyRoot / scales.rootWeight(firstV + i);
  }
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
  // That may be the noise of one part, while another has yet to converge.
  if (levelled_ ||
      !scales.levelNoise(noise, std::max(surelyNoise, stepper_.work_.options.tolerance) / noiseMargin))
    return true;
  levelled_ = true;
  rescaling_ = false;
  last_ = 0;
  return false;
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
  const bool hasRatio = last_ > 0;
  ratio_ = hasRatio ? change / last_ : 1;
  last_ = change;
  if (count_ == 1) first_ = change;
  const double mean = count_ > 2 ? std::sqrt(ratio_ * earlier) : std::max(ratio_, bestFirstRatio);
  const double rate = std::max(ratio_, mean);
  if (trusted && change * (rate < stallingRatio ? rate / (1 - rate) : 1) <= work.options.tolerance) {
    if (count_ > 2 && !levelled_) stepper_.contraction_ = mean;
    return finish(Outcome::Converged);
  }
  const bool noisy = hasRatio && (ratio_ > stallingRatio || !trusted) && isNoise(change);
  if (const bool again = std::exchange(wasNoise_, noisy);
      noisy && (trusted || (again && ratio_ > stallingRatio))) {
    stepper_.leftOver_ = change;
    stepper_.contraction_ = first_ > tellingFall * change ? std::pow(change / first_, 1.0 / (count_ - 1)) : 0;
    return finish(Outcome::Converged);
  }
  if (count_ > 2) stepper_.contraction_ = levelled_ ? 0 : mean;

  sinceBest_ = !hasRatio || change < progressRatio * best_ ? 0 : sinceBest_ + 1;
  if (sinceBest_ == 0) best_ = change;
  const Patience patience = work.options.isLastAttempt ? atLastAttempt : beforeShorterStep;
  if (sinceBest_ > patience.withoutProgress || count_ >= patience.inAll) return finish(Outcome::Diverged);
  return true;
}

}  // namespace vinculum
