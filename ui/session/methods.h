#pragma once

#include <string>

#include "core/ivp/settings.h"

namespace vinculum::ui {

/// It has no choice of stages, and no tolerance.
inline bool isExplicit(Method method) {
  return method == Method::Rk4 || method == Method::Euler;
}

/// It has a choice of projection and of reformulation.
inline bool projects(Method method) {
  return method == Method::Gauss || method == Method::Radau;
}

/// Such as "spark s=2 h=0.1".
std::string describeMethod(const Settings& settings);

/// A message that advises options such as --step, which in the window are fields of the Method panel.
std::string withoutOptions(std::string message);

}  // namespace vinculum::ui
