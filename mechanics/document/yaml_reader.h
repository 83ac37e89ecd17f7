#pragma once

#include <string>

#include "mechanics/document/node.h"

namespace vinculum {

/// The tree of a YAML text. Throws Error(Failure::Input), with a mend for the usual slips.
/// Tabs that indent the text become spaces.
Node readYaml(std::string& text);

}  // namespace vinculum
