#pragma once

#include <string>
#include <vector>

namespace vinculum {
class SolvedScene;
class System;
}  // namespace vinculum

namespace vinculum::ui {

struct Slider {
  std::string name, unit;
  double value = 0, minimum = 0, maximum = 0;
  bool rebuilds = false;  // the scene must be loaded again for it
  bool whole = false;
  bool setsOnlyTheStart = false;  // directly, or through other parameters
};

/// One for each parameter, in their order.
std::vector<Slider> slidersOf(const System& system);
std::vector<Slider> slidersOf(const SolvedScene& solved);

}  // namespace vinculum::ui
