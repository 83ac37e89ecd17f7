#pragma once

#include "mechanics/model/model.h"

namespace vinculum {

/// Refuses a root that is not a map, or whose `format` is later than this program's.
void checkFormat(const Node& root);

/// The keys that a mechanism scene may have at its root.
const std::vector<std::string_view>& mechanismKeys();

/// Builds the model of a mechanism scene. `options` is a map of keys that replace those of its `simulation`.
/// Throws Error(Failure::Input).
Model buildModel(const Document& document, const std::vector<Override>& overrides = {},
                 const Node& options = {});

}  // namespace vinculum
