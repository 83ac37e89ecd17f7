#pragma once

#include <optional>

#include "core/contact/problem.h"

namespace vinculum::contact {

struct Choice {
  Solution solution;
  /// Other modes obey the laws too and give another motion, and the present ones do not obey them.
  bool isAmbiguous = false;
};

/// Modes whose forces obey the laws: the present ones if they do, else those in which all that can sticks,
/// else any. Empty if none are found. Blocks that slide take their directions from the present modes.
std::optional<Choice> chooseModes(const Problem& problem, const std::vector<Mode>& present);

}  // namespace vinculum::contact
