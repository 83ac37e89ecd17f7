#pragma once

#include <string>
#include <vector>

#include "mechanics/interaction/history.h"

namespace vinculum {
class SolvedScene;
}

namespace vinculum::ui {

/// A solved boundary value scene, in tables.
struct Solution {
  std::vector<std::string> names;  // of the unknowns or coordinates
  std::vector<double> times, mesh;
  std::vector<std::vector<double>> curves, atMesh;  // following the names
  History rows;                                     // of a mechanism
  bool periodic = false;
  std::string summary;
};

Solution tabulate(SolvedScene& solved);

}  // namespace vinculum::ui
