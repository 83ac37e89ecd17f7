#pragma once

#include "tests/bench/search.h"

namespace vinculum::bench {

/// Markdown tables: each contender's time and setting, and the fastest peer's time over Vinculum's.
std::string timeTable(const std::vector<Race>& races);
std::string ratioTable(const std::vector<Race>& races);

/// Error against time, a panel for each problem, as SVG.
std::string workPrecisionPlot(const std::vector<Race>& races);

/// Measures the figures that have no peer, and returns them as a Markdown table. Call it while this process
/// is still small: a child's peak memory starts from its parent's.
std::string measureFigures(const std::string& directory);

}  // namespace vinculum::bench
