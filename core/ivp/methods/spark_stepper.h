#pragma once

#include <optional>

#include "core/ivp/methods/gauss_lobatto.h"
#include "core/ivp/methods/spark_newton.h"
#include "core/ivp/methods/stepper.h"
#include "core/tape/evaluator.h"

namespace vinculum {

/// The (s, s) Gauss-Lobatto SPARK method of Jay ("Specialized partitioned additive Runge-Kutta methods for
/// systems of overdetermined DAEs with holonomic constraints") and the extension of Murua's method, EMPRK.
/// Both have order 2s; without nonholonomic constraints they coincide and are symplectic.
///
/// The stage system is never formed. Written in the impulses h ã δΛ and h a δΨ, Newton's equations fall apart
/// into one saddle problem a stage, up to terms of order h that the iteration treats as fixed. It converges
/// while h times the fastest frequency is less than about s, and allocates nothing. Where it fails at a
/// fixed step or across a singular point, SparkNewton takes over.
class SparkStepper : public Stepper {
public:
  SparkStepper(Workspace& workspace, Method method, int stages);

  const Lanes* stages() const override { return x_; }
  Projection projection() const override { return Projection::Full; }

private:
  Outcome advance(const State& from, double h, const Predictor::Span* previous, State& to) override;
  void findNoise(double h, std::span<double> noise) override;

  Outcome iterate(const State& from, double h);
  Outcome iterateByNewton(const State& from, double h);
  /// Whether the independence of a constraint changes severalfold over the stages, which no shorter step
  /// would mend.
  bool passesSingularPoint() const;
  void predict(const State& from, double h, const Predictor::Span* previous);
  void evaluate(const State& from, double h);
  void factor();
  /// Returns the size of the correction.
  double correct(const State& from, double h);
  bool finish(const State& from, double h, State& to);

  // With nonholonomic constraints, z is also unknown at the nodes where they are imposed.
  void startNodes(const State& from, double h);
  void evaluateNodes(const State& from, double h);
  void findNonholonomicTargets(const State& from, double h, bool refactor);
  void correctNodes(double h);

  Lanes* input(int index) { return evaluator_.inputs() + index; }

  const GaussLobatto& method_;
  const GaussLobatto::Nodes& nodeRule_;
  const bool hasInnerNodes_;
  const Kernels& kernels_;
  const int n_, holonomic_, nonholonomic_;
  Evaluator evaluator_;
  LaneLu lu_;
  Lanes *const x_, *const v_, *const lambda_, *const psi_;
  const Lanes *const p_, *const f_, *const k_, *const r_, *const g_;
  std::vector<Lanes> unknowns_;
  Predictor xPredictor_, lambdaPredictor_, psiPredictor_;
  bool refactor_ = true;
  std::optional<PointSolver> nodes_;
  std::vector<Lanes> nodeResiduals_;
  std::unique_ptr<SparkNewton> newton_;
  bool usedNewton_ = false;
  int failures_ = 0;       // of the cheap iteration, in a row
  bool singular_ = false;  // as the factors at a good first guess tell
};

}  // namespace vinculum
