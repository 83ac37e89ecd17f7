#pragma once

#include <string>

#include "mechanics/io/document.h"

namespace vinculum {

/// The tree of a YAML text. Throws Error(Failure::Input), with a mend for the usual slips.
Node readYaml(const std::string& text);

}  // namespace vinculum
