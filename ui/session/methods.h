#pragma once

#include <string>

#include "core/ivp/dae/settings.h"

namespace vinculum::ui {

/// Such as "spark s=2 h=0.1".
std::string describeMethod(const Settings& settings);

/// A message that advises options such as --step, which in the window are fields of the Method panel.
std::string withoutOptions(std::string message);

}  // namespace vinculum::ui
