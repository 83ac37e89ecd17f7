#pragma once

#include "mechanics/model/setting_names.h"

namespace vinculum {

/// The scene's time that suits one second of watching: 1, unless the run is very short or very long.
double naturalPace(const Settings& settings);

/// Settings that take the same steps, with rows dense enough to animate and to plot.
struct Sampling {
  Settings settings;
  int rowsPerStep = 1;  // above 1, each so many-th row is the end of a step and the others lie between
};

Sampling samplingToWatch(Settings settings, double rowInterval);

/// The interval between rows that suits watching a run.
double rowIntervalToWatch(const Settings& settings);

}  // namespace vinculum
