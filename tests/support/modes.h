#pragma once

#include "mechanics/analysis/modes.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

namespace vinculum::testing {

using Complex = std::complex<double>;

/// A built-in scene's name, or a scene's text.
inline SystemPointer systemOf(const std::string& scene, const std::vector<Override>& overrides) {
  return scene.find(':') == std::string::npos ? builtIn(scene, overrides) : typed(scene, overrides);
}

inline Modes aboutStart(const std::string& scene, const std::vector<Override>& overrides = {}) {
  return findModes(*systemOf(scene, overrides), {}, {});
}

inline Modes aboutRest(const std::string& scene, const std::vector<Override>& overrides = {}) {
  return findModes(*systemOf(scene, overrides), {}, {.equilibrium = true});
}

/// From the nearest eigenvalue.
inline double miss(const Modes& found, Complex expected) {
  double nearest = 1e300;
  for (const Mode& mode : found.modes) nearest = std::min(nearest, std::abs(mode.eigenvalue - expected));
  return nearest;
}

inline double relativeMiss(const Modes& found, Complex expected) {
  return miss(found, expected) / std::abs(expected);
}

inline long zeros(const Modes& found) {
  return std::ranges::count(found.modes, Complex(0), &Mode::eigenvalue);
}

inline std::string warningsOf(const Modes& found) {
  std::string all;
  for (const std::string& warning : found.warnings) all += warning + '\n';
  return all;
}

/// The exit status and the message, as "2: ...".
template <typename Action>
std::string refusal(const Action& act) {
  try {
    act();
  } catch (const Error& error) {
    return std::to_string(static_cast<int>(error.failure())) + ": " + error.what();
  }
  return "accepted";
}

}  // namespace vinculum::testing
