#include "core/ivp/methods/stepper.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vinculum {

Stepper::Stepper(Workspace& workspace, const StageBasis& basis)
    : work_(workspace), dae_(workspace.dae), basis_(basis), noise_(dae_.measuredCount()) {}

Outcome Stepper::attempt(const State& from, State& to) {
  h_ = to.t - from.t;
  noiseIsCurrent_ = false;
  contraction_ = leftOver_ = 0;
  const Predictor::Span span{(from.t - recordedTime_) / recordedStep_, h_ / recordedStep_};
  const bool continues = recordedStep_ > 0 && span.begin >= 0 && span.begin + span.length < 6.5;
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
    noise_[i] = std::max(noise_[i], 1e-8 * h_ * work_.rounding.force(i) / mass);
  }
  // One solve is one sample, so a component's own value may be small by chance.
  double mean = 0;
  for (int i = 0; i < n; ++i) mean += noise_[i] * work_.scales.rootWeight(i) / n;
  if (!std::isfinite(mean)) {
    std::fill(noise_.begin(), noise_.end(), 0);
    return noise_;
  }
  for (int i = dae_.measuredCount(); i-- > 0;) {
    const double energyRoot = std::max(noise_[i % n] * work_.scales.rootWeight(i % n), 0.1 * mean);
    noise_[i] = energyRoot / work_.scales.rootWeight(i);
  }
  return noise_;
}

bool Stepper::Convergence::finish(Outcome outcome) {
  outcome_ = outcome;
  return false;
}

bool Stepper::Convergence::isNoise(double change) {
  if (change < 1e-14) return true;
  if (change > 1e-4 && count_ < 4) return false;
  Scales& scales = stepper_.work_.scales;
  const std::span<const double> noise = stepper_.noise();
  double level = 0;
  for (std::size_t i = 0; i < noise.size(); ++i) level = std::max(level, noise[i] * scales.inverses()[i]);
  if (change > 8 * level) return false;
  scales.allowFor(noise, 1e6, false);
  return true;
}

bool Stepper::Convergence::goesOn(double change, bool trusted) {
  Workspace& work = stepper_.work_;
  ++work.iterations;
  ++count_;
  if (std::isnan(change)) return finish(count_ <= 2 ? Outcome::NotFinite : Outcome::Diverged);
  // A motion that starts from rest has no scale until now, and a wild iterate must not leave its own.
  rescaling_ = rescaling_ || change > 2;
  if (rescaling_) {
    work.scales.tryStages(stepper_.stages(), stepper_.basis_.count);
    change = std::min(change, 2.0);
  }
  const double earlier = ratio_;
  ratio_ = count_ > 1 ? change / last_ : 1;
  last_ = change;
  if (count_ == 1) first_ = change;
  const double mean = count_ > 2 ? std::sqrt(ratio_ * earlier) : std::max(ratio_, 0.05);
  const double rate = std::max(ratio_, mean);
  if (trusted && change * (rate < 0.5 ? rate / (1 - rate) : 1) <= work.iterationTolerance) {
    if (count_ > 2) stepper_.contraction_ = mean;
    return finish(Outcome::Converged);
  }
  const bool noisy = count_ > 1 && (ratio_ > 0.5 || !trusted) && isNoise(change);
  if (const bool again = std::exchange(wasNoise_, noisy); noisy && (trusted || (again && ratio_ > 0.5))) {
    stepper_.leftOver_ = change;
    stepper_.contraction_ = first_ > 1e4 * change ? std::pow(change / first_, 1.0 / (count_ - 1)) : 0;
    return finish(Outcome::Converged);
  }
  if (count_ > 2) stepper_.contraction_ = mean;

  sinceBest_ = count_ == 1 || change < 0.9 * best_ ? 0 : sinceBest_ + 1;
  if (sinceBest_ == 0) best_ = change;
  if (sinceBest_ > (work.patient ? 6 : 3) || count_ >= (work.patient ? 80 : 40))
    return finish(Outcome::Diverged);
  return true;
}

}  // namespace vinculum
