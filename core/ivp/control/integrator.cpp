#include "core/ivp/control/integrator.h"

#include <algorithm>
#include <utility>

namespace vinculum {
namespace {

// The error estimate of a polynomial motion, relative to the scales.
constexpr double roundingOfAStep = 2e-15;

Settings completed(Settings settings) {
  if (!settings.step && !settings.tolerance) settings.tolerance = Integrator::defaultTolerance;
  return settings;
}

}  // namespace

Integrator::Integrator(const CompiledDae& dae, std::span<const double> parameters, const Settings& settings,
                       State start, ActiveSet active, const Integrator* before)
    : trials_(dae, parameters, completed(settings), std::move(start), std::move(active),
              before != nullptr ? &before->trials_ : nullptr) {
  if (settings.step) {
    fixed_.emplace(trials_);
  } else {
    controlled_.emplace(trials_, before != nullptr ? &*before->controlled_ : nullptr);
  }
}

void Integrator::step(double limit) {
  trials_.remeasureIfDue();
  if (fixed_) {
    fixed_->step(limit);
  } else {
    controlled_->step(limit);
  }
}

Uncertainty Integrator::uncertainty() {
  return uncertaintyOfLastStep(trials_, controlled_ ? controlled_->errors() : std::span<const double>());
}

bool Integrator::isExact() const {
  if (!controlled_) return false;
  const double* inverse = trials_.work.scales.inverses();
  return std::ranges::all_of(controlled_->errors(),
                             [&](double error) { return error * *inverse++ <= roundingOfAStep; });
}

const State* Integrator::stepAside(double t) {
  if (!aside_) aside_ = std::make_unique<SideStep>(trials_.work);
  return aside_->take(trials_.chooser, lastStep(), t);
}

}  // namespace vinculum
