#pragma once

#include <vector>

#include "core/ivp/dae/settings.h"
#include "core/ivp/dae/state.h"
#include "core/ivp/phases/nonsmooth_dae.h"
#include "core/tape/evaluator.h"

namespace vinculum {

/// The gaps of a run's sites, the numbers in their laws, and what counts as 0 for each. Every size is the
/// largest so far, so no choice of units matters.
class SiteGauge {
public:
  struct Law {
    double staticFriction = 0, kineticFriction = 0, restitution = 0, size = 0;
  };

  SiteGauge(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings);

  const NonsmoothDae& system() const { return system_; }
  const Site& site(int index) const { return system_.sites()[index]; }
  int siteCount() const { return static_cast<int>(system_.sites().size()); }
  const Law& law(int index) const { return laws_[site(index).contact]; }
  /// How many components of its slip friction acts on.
  int tangents(int index) const;
  /// Of a friction whose work counts as dissipated; else 0.
  double countedBound(int index) const { return countedBounds_[index]; }

  /// Evaluates the gaps at a state, in the first lane, and takes its sizes.
  void measure(const State& state);
  /// Evaluates them at eight points.
  void evaluate(const Lanes& t, const Lanes* y, const Lanes* z);
  const Lanes& gap(int index) const { return gaps_.outputs()[index]; }
  /// Those of NonsmoothDae::gapFeatures, at the same points.
  const Lanes* featureArguments() {
    gaps_.run(1);
    return gaps_.outputs(1);
  }
  double kinkRate(int index) const { return gaps_.outputs()[siteCount() + index][0]; }
  /// Positive while the point exists.
  double presence(int index, int lane = 0) const;
  double peak(int component) const { return peakZ_[component]; }

  void includeGap(int index, double gap);
  void includeSpeed(int index, double speed);
  void includeForce(int index, double force);
  double forceSize(int index) const { return forces_[index]; }

  /// Below these, a gap, a speed and a force are none.
  double gapTolerance(int index) const;
  double speedTolerance(int index) const { return speedTolerance_ * speeds_[index]; }
  double forceTolerance(int index, bool isIntricate) const;
  /// How near a force must be to a bound to be on it.
  double forceResolution(int index, bool isIntricate) const;
  double tolerance() const { return tolerance_; }

  /// Multiplies the tolerances of forces and the bands of guards, to get past an instant that they cannot
  /// decide.
  double slack = 1;

private:
  const NonsmoothDae& system_;
  const double tolerance_, speedTolerance_;
  Evaluator gaps_;
  std::vector<Law> laws_;
  std::vector<double> countedBounds_, sizes_, speeds_, forces_;  // by site
  std::vector<double> peakY_, peakZ_;
};

}  // namespace vinculum
