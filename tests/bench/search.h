#pragma once

#include <optional>

#include "tests/bench/contender.h"

namespace vinculum::bench {

struct Measurement {
  std::string setting;
  double seconds = 0;  // of CPU, the least of several runs
  double error = 0;    // the largest in any coordinate at the end
};

/// How one contender did on one problem.
struct Result {
  std::string contender;
  bool isPeer = true;
  std::vector<Measurement> runs;  // all that finished
  /// For each target, the fastest setting that meets it, and whose next tighter setting does not miss it.
  std::array<std::optional<Measurement>, targets.size()> best;
};

struct Race {
  std::string problem;
  std::vector<Result> results;
};

/// Tightens each variant's knob in turn. Each setting runs in a child process, which may crash or be cut off.
Result search(const Problem& problem, const Contender& contender, bool verbose);

double cpuSeconds();

}  // namespace vinculum::bench
