#pragma once

#include <cmath>
#include <optional>

#include "core/collocation/variants.h"

namespace vinculum {

enum class Method { Auto, Spark, Emprk, Gauss, Radau, Rk4, Euler };

/// It has no choice of stages, and no tolerance.
inline bool isExplicit(Method method) {
  return method == Method::Rk4 || method == Method::Euler;
}

/// It has a choice of projection and of reformulation.
inline bool projects(Method method) {
  return method == Method::Gauss || method == Method::Radau;
}

/// How to integrate in time: a scene's `simulation`, as numbers.
struct Settings {
  double start = 0;
  double end = 10;  // infinity runs on without an end, and then needs `sample` or `step`
  Method method = Method::Auto;
  std::optional<int> stages;
  std::optional<double> step;       // fixed; excludes tolerance
  std::optional<double> tolerance;  // 1e-9 when neither is given
  std::optional<double> sample;
  Projection projection = Projection::Full;
  Reformulation reformulation = Reformulation::Direct;
};

/// The length of the run. One without an end is judged as one with the usual thousand rows.
inline double spanOf(const Settings& settings) {
  constexpr double usualRows = 1000, usualSample = 0.01;
  return std::isfinite(settings.end) ? settings.end - settings.start
                                     : usualRows * settings.sample.value_or(usualSample);
}

}  // namespace vinculum
