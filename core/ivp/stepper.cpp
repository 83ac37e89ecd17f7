#include "core/ivp/stepper.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/ivp/collocation_stepper.h"
#include "core/ivp/explicit_stepper.h"
#include "core/ivp/spark_stepper.h"

namespace vinculum {

Workspace::Workspace(const CompiledDae& compiled, std::span<const double> parameterValues)
    : dae(compiled),
      parameters(parameterValues.begin(), parameterValues.end()),
      point(dae, parameters),
      scales(dae),
      rounding(dae),
      projector(point, scales, rounding),
      redundancy(point, scales) {}

void Workspace::begin(State& state) {
  state.yLow.assign(dae.size(), 0);
  state.x.resize(dae.measuredCount());
  state.p.resize(dae.size());
  point.load(state);
  point.evaluate();
  point.store(state);
  scales.measureWeights(point);
  redundancy.select();
  survey(state);
  scales.include(state);
}

void Workspace::survey(const State& state) {
  point.load(state);
  scales.measureWeights(point);
  if (dae.constraintCount() > 0) point.accelerate(1e-8);
  rounding.measure(point);
}

double Workspace::highestFrequency(const State& state, double h) {
  const int n = dae.size();
  const auto weight = [&](int i) { return scales.rootWeight(dae.measuredCount() - n + i); };
  double size = 1e-30 + 1e-6 * h * scales.liveliest();
  for (int i = 0; i < n; ++i) size = std::max(size, 1e-10 * std::abs(state.y[i]) * weight(i));
  point.load(state);
  for (int i = 0; i < n; ++i) point.y()[i][1] += size * Rounding::sign(i, 0) / weight(i);
  double response = 0;
  for (int iteration = 0; iteration < 3; ++iteration) {
    point.accelerate(1e-8);
    const auto change = [&](int i) {
      return (point.unknowns()[i][1] - point.unknowns()[i][0]) * scales.rootWeight(i);
    };
    response = 0;
    for (int i = 0; i < n; ++i) response = std::max(response, std::abs(change(i)));
    if (!(response > 0)) return 0;
    for (int i = 0; i < n; ++i) point.y()[i][1] = state.y[i] + change(i) * size / (response * weight(i));
  }
  return std::sqrt(response / size);
}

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

std::unique_ptr<Stepper> makeStepper(Workspace& workspace, Method method, int stages,
                                     const Settings& settings) {
  if (method == Method::Rk4 || method == Method::Euler)
    return std::make_unique<ExplicitStepper>(workspace, method);
  if (method == Method::Gauss || method == Method::Radau) {
    return std::make_unique<CollocationStepper>(workspace, method, stages, settings.projection,
                                                settings.reformulation);
  }
  return std::make_unique<SparkStepper>(workspace, method, stages);
}

}  // namespace vinculum
