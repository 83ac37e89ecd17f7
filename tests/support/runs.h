#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"

namespace vinculum::testing {

using SystemPointer = std::shared_ptr<const System>;

inline SystemPointer builtIn(const std::string& name, const std::vector<Override>& overrides = {}) {
  return std::make_shared<System>(buildModel(loadDocument(name), overrides));
}

inline SystemPointer typed(const std::string& text, const std::vector<Override>& overrides = {}) {
  return std::make_shared<System>(buildModel(documentFromText(text), overrides));
}

inline Frame lastFrame(const SystemPointer& system, const Settings& settings) {
  return Simulation(system, settings).finish();
}

/// Euclidean; NaN if any entry is.
inline double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - b.at(i)) * (a[i] - b.at(i));
  return std::sqrt(sum);
}

inline double distance(const Frame& a, const Frame& b) {
  return std::hypot(distance(a.position, b.position), distance(a.velocity, b.velocity));
}

/// The message with which a scene's run ends, if it is that kind of failure; else a text that says so.
inline std::string failureOf(const std::string& text, Failure kind) {
  try {
    const SystemPointer system = typed(text);
    lastFrame(system, system->model().settings);
  } catch (const Error& error) {
    return error.failure() == kind ? error.what() : "another kind of failure";
  }
  return "no failure";
}

}  // namespace vinculum::testing

#define CHECK_MENTIONS(text, words)                                              \
  do {                                                                           \
    const std::string checkedText = std::string(text);                           \
    QVERIFY2(checkedText.find(words) != std::string::npos, checkedText.c_str()); \
  } while (false)
