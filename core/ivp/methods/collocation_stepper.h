#pragma once

#include <optional>

#include "core/ivp/dae/collocation_form.h"
#include "core/ivp/methods/stepper.h"
#include "core/ivp/point/euclidean_projector.h"
#include "core/linear/sparse_lu.h"

namespace vinculum {

/// Projected collocation at k Gauss points (order 2k) or Radau points (order 2k - 1, for stiff problems),
/// after Ascher and Petzold. The constraints are collocated at the level of velocities, and the whole stage
/// system is solved by Newton's method with its exact sparse Jacobian.
class CollocationStepper : public Stepper {
public:
  CollocationStepper(Workspace& workspace, Method points, int stages, Projection projection,
                     Reformulation form);

  const Lanes* stages() const override { return stages_.data(); }
  Projection projection() const override { return projection_; }

private:
  Outcome advance(const State& from, double h, const Predictor::Span* previous, State& to) override;
  void findNoise(double h, std::span<double> noise) override;

  void predict(const State& from, double h, const Predictor::Span* previous);
  void loadStages(const State& from, double h);
  bool factor();
  /// Returns the size of the correction.
  double correct(const State& from, double h);
  void integrate(const State& from, double h, State& to);
  bool finish(const State& from, double h, State& to);

  int yIndex(int i) const { return element_.stateIndex(form_->firstY + i); }
  int zIndex(int i) const { return element_.stateIndex(i) + form_->zDerivative; }
  /// The unknowns, and so the residuals, of constraints that are left out.
  void markIdle();

  std::shared_ptr<const CollocationForm> form_;
  const Element& element_;
  const Projection projection_;
  const bool damped_;
  const int n_, k_;
  std::vector<double> parameters_;
  ElementWorkspace evaluator_;
  SparseLu lu_;
  std::vector<double> state_, increment_, local_, residual_, jacobian_;
  std::vector<bool> idle_;
  std::vector<Lanes> stages_, previousStages_, highest_;
  std::optional<EuclideanProjector> invariants_;
  Predictor xPredictor_, predictor_;
};

}  // namespace vinculum
