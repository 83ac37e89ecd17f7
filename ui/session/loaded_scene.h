#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mechanics/drawing/survey.h"
#include "ui/session/sliders.h"
#include "ui/session/solution.h"

namespace vinculum::ui {

/// All that the window needs of a scene. It never changes once loaded, so threads share it.
struct LoadedScene {
  Document document;
  std::vector<Override> overrides;
  std::string name, description;
  std::vector<Slider> sliders;
  std::vector<std::string> warnings;

  std::shared_ptr<const System> system;  // null for equations
  std::optional<Placer> placer;
  Survey survey;
  std::vector<Frame> previewFrames;
  std::optional<Solution> solution;
};

/// Parses, compiles and looks ahead, or solves. Slow: not for the GUI thread. Throws Error.
std::shared_ptr<const LoadedScene> loadScene(Document document, std::vector<Override> overrides,
                                             const std::function<bool()>& keepGoing);

}  // namespace vinculum::ui
