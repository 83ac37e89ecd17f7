#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mechanics/analysis/modes.h"
#include "mechanics/analysis/steady_motion.h"

namespace vinculum {

struct Spectrum {
  std::vector<Mode> modes;  // as in Modes
  /// Says which rates rounding leaves in doubt, if that could matter over the span.
  std::optional<std::string> warning;
};

/// The eigenvalues and shapes of the small motions. Parts that do not act on one another are solved apart.
Spectrum spectrumOf(const Steady& steady, const std::vector<double>& weights, double span);

}  // namespace vinculum
