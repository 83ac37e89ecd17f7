#pragma once

#include "mechanics/model/scope.h"
#include "mechanics/model/setting_names.h"

namespace vinculum {

/// The keys of `simulation`.
inline const std::vector<std::string_view> settingKeys{
    "start", "end", "method", "stages", "step", "tolerance", "sample", "projection", "reformulation"};

/// `settings` with the changes of a `simulation` map, where a step displaces a tolerance and the reverse.
Settings readSettings(const Node& map, Scope& scope, Settings settings = {});

}  // namespace vinculum
