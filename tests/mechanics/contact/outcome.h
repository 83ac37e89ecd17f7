#pragma once

#include <optional>

#include "mechanics/system/probe.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

namespace vinculum::testing {

/// A whole run of a scene, of which any expression can be read at the end.
class Outcome {
public:
  explicit Outcome(const std::string& text, Settings settings = {},
                   const std::vector<Override>& overrides = {})
      : system(typed(text, overrides)) {
    if (!settings.step && !settings.tolerance) settings.tolerance = 1e-11;
    Simulation run(system, settings);
    while (const Frame* row = run.nextRow()) rows.push_back(*row);
    summary = run.summary();
  }

  Probe probe(const std::string& expression) const {
    return {*system, {system->model().scope->expression(expression)}};
  }
  double operator[](const std::string& expression) const { return probe(expression)(rows.back())[0]; }
  /// Over the rows; NaN if any is.
  double least(const std::string& expression) const {
    Probe value = probe(expression);
    double found = HUGE_VAL;
    for (const Frame& row : rows) {
      if (!(value(row)[0] >= found) && !std::isnan(found)) found = value(row)[0];
    }
    return found;
  }

  std::vector<double> times(const std::string& event) const {
    std::vector<double> found;
    for (const EventRecord& record : summary.events) {
      if (record.name == event) found.push_back(record.frame.time);
    }
    return found;
  }
  /// Infinite if there are more or fewer.
  double missOf(const std::string& event, const std::vector<double>& expected) const {
    return times(event).size() == expected.size() ? distance(times(event), expected) : HUGE_VAL;
  }
  std::string warning() const { return summary.warnings.empty() ? "no warning" : summary.warnings.front(); }

  SystemPointer system;
  std::vector<Frame> rows;
  RunSummary summary;
};

inline constexpr double gravity = 9.81;

}  // namespace vinculum::testing
