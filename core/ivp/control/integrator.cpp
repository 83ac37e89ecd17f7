#include "core/ivp/control/integrator.h"

#include <utility>

namespace vinculum {
namespace {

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

const State* Integrator::stepAside(double t) {
  if (!aside_) aside_ = std::make_unique<SideStep>(trials_.work);
  return aside_->take(trials_.chooser, lastStep(), t);
}

}  // namespace vinculum
