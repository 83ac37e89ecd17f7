#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/collocation/variants.h"

namespace vinculum {

enum class Method { Auto, Spark, Emprk, Gauss, Radau, Rk4, Euler };

/// The words of the scene format, in the order of each enum.
inline const std::vector<std::string_view> methodNames{"auto",  "spark", "emprk", "gauss",
                                                       "radau", "rk4",   "euler"};
inline const std::vector<std::string_view> projectionNames{"full", "velocity", "position", "none"};
inline const std::vector<std::string_view> reformulationNames{"direct", "baumgarte", "invariants-1",
                                                              "invariants-2"};

/// A scene's `simulation`, as numbers.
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

}  // namespace vinculum
