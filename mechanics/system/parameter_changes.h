#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mechanics/system/system.h"

namespace vinculum {

/// New values for parameters, by name.
using ParameterChanges = std::map<std::string, double>;

/// The values of all parameters after the changes, if the compiled system then gives what `--set` would.
/// Empty if it does not, because a structural parameter has changed or one of the model's conditions fails.
/// Then build the model again with asOverrides, which makes the choices anew, or refuses the values as
/// `--set` does.
std::optional<std::vector<double>> valuesWithoutRebuild(const System& system,
                                                        const ParameterChanges& changes);

std::vector<Override> asOverrides(const ParameterChanges& changes);

}  // namespace vinculum
