#pragma once

#include <span>
#include <vector>

#include "core/ivp/methods/stage_basis.h"
#include "core/ivp/point/workspace.h"

namespace vinculum {

enum class Outcome { Converged, Diverged, NotFinite };

/// One method. A stepper tries a step and keeps its stages; whether it is accepted is decided elsewhere.
class Stepper {
public:
  Stepper(Workspace& workspace, const StageBasis& basis);
  virtual ~Stepper() = default;

  /// Steps to the time that `to` already holds. Leaves the workspace's point there, evaluated and factored.
  Outcome attempt(const State& from, State& to);
  /// The next step does not continue the last one smoothly.
  void forget() { recordedStep_ = 0; }

  const StageBasis& basis() const { return basis_; }
  /// The parts of a step at which the constraints' gradients are needed, ascending from 0 to 1.
  std::span<const double> nodes() const { return parts_; }
  /// These describe the last attempt.
  virtual const Lanes* stages() const = 0;
  const Lanes& stageIntegrals() const { return stageIntegrals_; }
  /// By what factor each iteration cut the error.
  double contraction() const { return contraction_; }
  /// The last correction, if noise ended the iteration; else 0.
  double leftOver() const { return leftOver_; }
  /// How far rounding moves each component of x at the stages. Costs about one iteration, once an attempt.
  std::span<const double> noise();
  bool knowsNoise() const { return noiseIsCurrent_; }

  /// How the step's end was put on the constraints.
  virtual Projection projection() const = 0;

protected:
  /// A first guess leaves out a constraint with a smaller pivot, whose multiplier would be mostly rounding.
  static constexpr double leastPivotOfGuess = 1e-10;

  /// Watches the corrections of one iteration.
  class Convergence {
  public:
    explicit Convergence(Stepper& stepper) : stepper_(stepper) { stepper.noiseIsCurrent_ = false; }

    /// Takes the size of a correction, relative to the scales. False once the outcome is settled.
    /// A correction from a Jacobian that is not to be trusted may be far smaller than the error.
    bool goesOn(double change, bool trusted = true);
    Outcome outcome() const { return outcome_; }
    int count() const { return count_; }
    double ratio() const { return ratio_; }
    /// For Newton's method.
    bool wantsNewJacobian() const;

  private:
    bool isNoise(double change);
    bool finish(Outcome outcome);

    Stepper& stepper_;
    Outcome outcome_ = Outcome::Diverged;
    int count_ = 0, sinceBest_ = 0;
    bool rescaling_ = false, wasNoise_ = false, levelled_ = false;
    double first_ = 0, last_ = 0, best_ = 0, ratio_ = 0;
  };

  /// `previous` is where this step lies in the last one that converged; null if that is of no use.
  virtual Outcome advance(const State& from, double h, const Predictor::Span* previous, State& to) = 0;
  /// Fills in the noise of z, which is 0 on entry.
  virtual void findNoise(double h, std::span<double> noise) = 0;

  /// Adds to nodes(), which begins with the ends and the stages.
  void addNodes(const Lanes& parts);

  /// The last iteration's speed says nothing of how long a step may be.
  void disregardContraction() { contraction_ = 0; }

  /// Sets the point's y to from.y + change, with compensation.
  void moveBy(const State& from, int index, double change, State& to) {
    const double addend = change + from.yLow[index];
    const double sum = from.y[index] + addend;
    to.yLow[index] = (from.y[index] - sum) + addend;
    work_.point.y()[index] = broadcast(sum);
  }

  Workspace& work_;
  const CompiledDae& dae_;
  const StageBasis& basis_;
  Lanes stageIntegrals_{};

private:
  struct NoiseOfPart {
    double sum = 0;    // of the roots of its components' energies
    double speed = 0;  // the largest
    int count = 0;
  };

  /// Gives each component at least a share of its part's noise, and v that of z.
  void shareNoise();

  double h_ = 0;
  double recordedTime_ = 0, recordedStep_ = 0;
  double contraction_ = 0, leftOver_ = 0;
  bool noiseIsCurrent_ = false;
  std::vector<double> noise_, parts_{0, 1};
  std::vector<NoiseOfPart> noiseOfParts_;
};

}  // namespace vinculum
