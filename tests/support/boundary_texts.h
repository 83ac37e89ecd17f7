#pragma once

// Boundary value problems written in a line, and solved.

#include "tests/support/boundary_figures.h"
#include "tests/support/checks.h"

namespace vinculum::figures {

// The parts are the insides of YAML's braces and brackets.
inline std::string equations(const std::string& unknowns, const std::string& list,
                             const std::string& interval, const std::string& conditions,
                             const std::string& exact = {}) {
  return "unknowns: {" + unknowns + "}\nequations: [" + list + "]\ninterval: [" + interval +
         "]\nconditions: [" + conditions + "]\nexact: {" + exact + "}\n";
}

inline std::string extending(const std::string& scene, const std::string& interval,
                             const std::string& conditions) {
  return "extends: " + scene + "\ninterval: [" + interval + "]\nconditions: [" + conditions + "]\n";
}

inline std::unique_ptr<SolvedScene> solvedText(const std::string& text, Keys keys = {},
                                               std::vector<std::string> columns = {}) {
  return solveScene(documentFromText(text), {{}, std::move(keys), std::move(columns)});
}

inline double atStart(const std::string& text, const std::string& column, Keys keys = {}) {
  const auto scene = solvedText(text, std::move(keys), {column});
  return scene->row(scene->mesh().front())[0];
}

inline void checkRefused(const std::string& text, Failure failure, const char* words, const Keys& keys = {}) {
  try {
    solvedText(text, keys);
  } catch (const Error& error) {
    QVERIFY2(error.failure() == failure && QString(error.what()).contains(words),
             (text + error.what()).c_str());
    return;
  }
  QFAIL((text + "was solved").c_str());
}

inline bool warns(const SolvedScene& scene, const char* words) {
  return std::ranges::any_of(scene.summary.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

}  // namespace vinculum::figures
