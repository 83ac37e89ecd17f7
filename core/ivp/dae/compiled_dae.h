#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <vector>

#include "core/ivp/dae/features.h"
#include "core/ivp/dae/mixed_dae.h"
#include "core/ivp/dae/parts.h"
#include "core/ivp/dae/settings.h"
#include "core/linear/lane_lu.h"
#include "core/tape/tape.h"

namespace vinculum {

struct CollocationForm;

/// A MixedDae as one tape, with the pattern of its saddle matrix
///
///   [ p_z   -r_λ  -f_ψ ]
///   [ g_y v_z  0    0  ]
///   [ k_z      0    0  ]
///
/// which for a mechanism is [M G' K'; G 0 0; K 0 0]. Shared between threads.
class CompiledDae {
public:
  /// The tape's sections, with their outputs. "Constraints" are g' (the hidden ones) and then k.
  enum Section {
    Stage,         // p, f and k at (t, y, z, ψ); r at the force nodes; g at the constraint nodes
    Point,         // p, r, g, the constraints, the monitor, integrandR, the levels
    Matrix,        // the saddle matrix's entries
    Velocity,      // v; empty when that is z
    Integrands,    // integrandF at (t, y, z, ψ); integrandR at the force nodes
    Acceleration,  // f + r - p' and minus the constraints' rates, all for z' = 0
    Rates,         // v' for z' = u, then v_z u; empty when v is z
    Weights,       // the weight of each z squared in an energy, then that of each v unless v is z
    Features,      // the arguments of features()
    Switches,      // the functions whose change of sign is a kink
  };

  /// Where each group of the tape's inputs begins. The z, u, λ and ψ follow one another.
  struct Inputs {
    int y, z, u, lambda, psi, t, forceT, forceY, constraintT, constraintY;
  };

  /// The mutex guards the graph, which is needed again for what is compiled on first use.
  CompiledDae(MixedDae dae, std::recursive_mutex& graphMutex);

  const MixedDae& dae() const { return dae_; }
  /// To be held while its expressions are read or built on.
  std::unique_lock<std::recursive_mutex> lockGraph() const { return std::unique_lock(graphMutex_); }
  int size() const { return static_cast<int>(dae_.y.size()); }
  int holonomicCount() const { return static_cast<int>(dae_.g.size()); }
  int nonholonomicCount() const { return static_cast<int>(dae_.k.size()); }
  int constraintCount() const { return holonomicCount() + nonholonomicCount(); }
  int switchCount() const { return static_cast<int>(tape_->outputCount(Switches)); }
  const std::vector<Expr>& switches() const { return switches_; }
  bool switchesUseMultipliers() const { return switchesUseMultipliers_; }
  /// How many components the error is measured on: the z, and the v unless v is z.
  int measuredCount() const { return velocityIsZ_ ? size() : 2 * size(); }

  /// The smooth ones of all the equations. Those of the switches come first.
  std::span<const Feature> features() const { return features_; }
  std::span<const Feature> featuresOfSwitches() const { return features().first(switchFeatureCount_); }
  bool featuresUseMultipliers() const { return featuresUseMultipliers_; }
  const Parts& parts() const { return parts_; }

  bool velocityIsZ() const { return velocityIsZ_; }
  bool dependsOnTime() const { return dependsOnTime_; }
  bool hasIntegrand() const { return hasIntegrand_; }
  /// The saddle matrix depends on neither z nor the multipliers, so one solve finds them.
  bool isLinear() const { return isLinear_; }
  bool isLinearInMultipliers() const { return isLinearInMultipliers_; }

  const std::shared_ptr<const Tape>& tape() const { return tape_; }
  const Inputs& inputs() const { return inputs_; }
  const SaddlePattern& pattern() const { return *pattern_; }
  /// Blocks of the saddle matrix, with its own row and column numbers.
  const std::vector<SparseEntry>& holonomicColumns() const { return holonomicColumns_; }
  const std::vector<SparseEntry>& constraintColumns() const { return constraintColumns_; }
  const std::vector<SparseEntry>& constraintRows() const { return constraintRows_; }
  const std::vector<SparseEntry>& nonholonomicRows() const { return nonholonomicRows_; }

  /// The derivatives by the inputs of the sections Stage and Velocity (as one), and of Point.
  struct Slopes {
    std::shared_ptr<const Tape> tape;
    std::array<std::vector<SparseEntry>, 2> entries;
  };

  /// These are compiled on first use.
  std::shared_ptr<const Slopes> slopes() const;
  std::shared_ptr<const CollocationForm> collocation(Method points, int stages, Reformulation form,
                                                     bool secondOrder) const;

private:
  std::vector<Expr> saddleMatrix(const std::vector<Expr>& constraints);
  std::vector<Expr> weights() const;
  std::vector<Expr> listFeatures(const std::vector<Expr>& switches);

  MixedDae dae_;
  std::vector<Expr> switches_;
  bool switchesUseMultipliers_ = false;
  bool velocityIsZ_ = false;
  bool dependsOnTime_ = false;
  bool hasIntegrand_ = false;
  bool isLinear_ = false;
  bool isLinearInMultipliers_ = false;
  std::vector<Feature> features_;
  std::size_t switchFeatureCount_ = 0;
  bool featuresUseMultipliers_ = false;
  Parts parts_;
  Inputs inputs_{};
  std::shared_ptr<const Tape> tape_;
  std::unique_ptr<SaddlePattern> pattern_;
  std::vector<SparseEntry> holonomicColumns_, constraintColumns_, constraintRows_, nonholonomicRows_;
  std::vector<Expr> inputVariables_, stageOutputs_, pointOutputs_;
  mutable std::shared_ptr<const Slopes> slopes_;
  std::recursive_mutex& graphMutex_;
  mutable std::map<std::tuple<Method, int, Reformulation, bool>, std::shared_ptr<const CollocationForm>>
      forms_;
};

}  // namespace vinculum
