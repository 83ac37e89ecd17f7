#include "mechanics/interaction/pace.h"

#include "mechanics/drawing/geometry.h"

namespace vinculum {

double naturalPace(const Settings& settings) {
  const double duration = settings.end - settings.start;
  if (!std::isfinite(duration) || duration <= 0) return 1;
  if (duration < 2) return roundedDown(duration / 5);
  if (duration <= 300) return 1;
  return std::max(1.0, roundedDown(std::min(duration / 100, 20 * settings.step.value_or(duration))));
}

double rowIntervalToWatch(const Settings& settings) {
  const double duration = settings.end - settings.start;
  const double interval = naturalPace(settings) / 100;
  return duration > 0 ? roundedDown(std::min(interval, duration / 1000)) : interval;
}

Sampling samplingToWatch(Settings settings, double rowInterval) {
  int rowsPerStep = 1;
  if (!settings.step) {
    settings.sample = rowInterval;
  } else if (const double step = *settings.step; step > rowInterval) {
    rowsPerStep = static_cast<int>(std::min(std::ceil(step / rowInterval - 1e-9), 1e3));
    settings.sample = step / rowsPerStep;
  } else {
    settings.sample = step * std::floor(rowInterval / step + 1e-9);
  }
  return {settings, rowsPerStep};
}

}  // namespace vinculum
