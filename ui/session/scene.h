#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mechanics/drawing/survey.h"
#include "mechanics/interaction/history.h"

namespace vinculum::ui {

struct Slider {
  std::string name, unit;
  double value = 0, minimum = 0, maximum = 0;
  bool rebuilds = false;  // the scene must be loaded again for it
  bool whole = false;
};

/// A solved boundary value scene, in tables.
struct Solution {
  std::vector<std::string> names;  // of the unknowns or coordinates
  std::vector<double> times, mesh;
  std::vector<std::vector<double>> curves, atMesh;  // following the names
  History rows;                                     // of a mechanism
  bool periodic = false;
  std::string summary;
};

/// All that the window needs of a scene. It never changes once loaded, so threads share it.
struct Scene {
  Document document;
  std::vector<Override> overrides;
  std::string name, description;
  std::vector<Slider> sliders;
  std::vector<std::string> warnings;

  std::shared_ptr<const System> system;  // null for equations
  std::optional<Placer> placer;
  Survey survey;
  std::vector<Frame> glimpse;
  std::optional<Solution> solution;
};

/// Parses, compiles and looks ahead, or solves. Slow: not for the GUI thread. Throws Error.
std::shared_ptr<const Scene> loadScene(Document document, std::vector<Override> overrides,
                                       const std::function<bool()>& keepGoing);

/// For each parameter, whether it only sets the initial state, directly or through others.
std::vector<bool> setsOnlyTheStart(const System& system);

}  // namespace vinculum::ui
