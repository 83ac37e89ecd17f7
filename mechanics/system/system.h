#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "core/ivp/dae/mixed_dae.h"
#include "mechanics/model/model.h"

namespace vinculum {

struct CompiledMechanism;

/// A compiled model, shared between threads. Parameters are inputs, so changing one recompiles nothing.
class System {
public:
  explicit System(Model model);
  ~System();

  const Model& model() const { return model_; }
  /// The scene's own values, following Model::parameters.
  const std::vector<double>& parameters() const { return parameters_; }

  /// The equations of motion. y holds the positions; z the velocities, or the momenta of a Hamiltonian.
  /// Where the typed mass matrix is singular, terms that vanish on the constraints make it regular.
  const MixedDae& equations() const;

  /// Hold this while reading or building expressions of a system that other threads use.
  std::unique_lock<std::recursive_mutex> lockGraph() const { return std::unique_lock(graphMutex_); }

  const CompiledMechanism& compiled() const { return *compiled_; }

private:
  Model model_;
  std::vector<double> parameters_;
  std::unique_ptr<CompiledMechanism> compiled_;
  mutable std::recursive_mutex graphMutex_;
};

}  // namespace vinculum
