#pragma once

#include <span>
#include <vector>

#include "core/ivp/point/point_solver.h"

namespace vinculum {

/// The size against which each component of x is judged: the largest it has been, but at least a tenth of
/// what it would be with the energy of the liveliest component of its part. So no choice of units matters,
/// and neither does a part that it has nothing to do with.
class Scales {
public:
  explicit Scales(const CompiledDae& dae);

  /// Takes the weights of the energy at the solver's first point.
  void measureWeights(PointSolver& point);
  /// Includes a state for good.
  void include(const State& state);
  /// Without their last step, which may have run far past the end of its phase.
  void include(const Scales& earlier);
  /// Includes the stages of a step on trial, in place of those before.
  void tryStages(const Lanes* x, int stages);
  /// Keeps the sizes on trial.
  void commit();
  /// In a part that the trial shows to be starting from rest, takes a little of them as a hint, which fades
  /// over the next steps.
  void takeHints();
  /// Takes note of the state after a step of h. Where a velocity was once far larger than it is, its size is
  /// cut to what keeps the positions as accurate.
  void follow(const State& state, double h);
  /// Raises sizes that are near the noise to a multiple of it, until the next trial or as a hint, so that a
  /// system at rest is not judged by its rounding errors.
  void allowFor(std::span<const double> noise, double multiple, bool asHint);
  /// Raises the sizes of noisy parts until the next trial, so that they do not drown the quietest, or what is
  /// `faint` relative to the sizes. False if none does.
  bool levelNoise(std::span<const double> noise, double faint);

  /// The reciprocals of the sizes.
  const double* inverses() const { return inverses_.data(); }
  /// The size that a component would have without the others.
  double ownSize(int component) const { return sizes_[component] + hints_[component]; }
  double rootWeight(int component) const { return rootWeights_[component]; }
  /// The root of the largest energy in one component.
  double largestWeightedSpeed() const { return largestWeightedSpeed_; }
  /// The mean of that so far.
  double typicalWeightedSpeed() const;
  /// The mean so far of the largest energy in one component at each time, which a brief burst hardly raises.
  double typicalEnergy() const { return typicalEnergy_; }

private:
  struct Part {
    double liveliest = 0;  // weighted speed
    double largest = 0;    // of whatever is being gathered
  };

  void update();

  int groupSize_;  // z and v have their own units
  std::vector<int> partOf_;
  std::vector<Part> parts_;
  std::vector<double> rootWeights_, inverseRootWeights_, peaks_, sizes_, inverses_;
  std::vector<double> formerPeaks_;  // before the last step
  std::vector<double> hints_;
  std::vector<double> reaches_;  // the largest |y|
  std::vector<double> typical_;  // for each y, the mean of its part's liveliest speed
  std::vector<double> cuts_;     // what the sizes are divided by
  double largestWeightedSpeed_ = 0, typicalEnergy_ = 0;
  double elapsed_ = 0;
};

}  // namespace vinculum
