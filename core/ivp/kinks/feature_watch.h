#pragma once

#include <span>
#include <vector>

#include "core/ivp/dae/features.h"
#include "core/simd/lanes.h"

namespace vinculum {

/// Cuts a stretch of time into windows, in each of which eight even samples follow some features, and so the
/// expressions that those were found in. The caller evaluates the features' arguments:
///
///   for (watch.begin(from, to, finest); !watch.finished();) {
///     const Lanes times = watch.window();
///     if (watch.accept(argumentsAt(times))) use(times);
///   }
///
/// The windows that are accepted come in order and leave no gap. They close in on a jump or a pole.
class FeatureWatch {
public:
  explicit FeatureWatch(std::span<const Feature> features);

  /// No window is cut that is shorter than `finest`. The windows can be made so short that fewer samples
  /// follow the features too.
  void begin(double from, double to, double finest, int samples = laneCount);
  bool finished() const { return ends_.empty(); }
  Lanes window() const;
  /// Takes the arguments in the window, and moves past it. False if a shorter one is to be tried.
  bool accept(const Lanes* arguments);

private:
  /// A bit for each gap between samples in which something may hide.
  unsigned findGaps(const Lanes* arguments);

  std::vector<Feature::Kind> kinds_;
  std::vector<double> noisyUntil_;
  std::vector<double> ends_;  // of the windows still to come, the next one last
  double at_ = 0, length_ = 0, finest_ = 0;
  double stride_ = 1;  // the part of the usual that an argument may change by
  int windowsLeft_ = 0;
};

}  // namespace vinculum
