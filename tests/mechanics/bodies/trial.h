#pragma once

#include <memory>
#include <string>
#include <vector>

#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/start/linkage_report.h"
#include "mechanics/system/probe.h"

namespace vinculum {

/// A scene at its start, or at a later time, where any expression can be read.
class Trial {
public:
  /// `scene` is the text of one, or the name of a built-in one.
  explicit Trial(const std::string& scene, const std::vector<Override>& overrides = {})
      : Trial(scene.find('\n') == std::string::npos ? loadDocument(scene) : documentFromText(scene),
              overrides) {}
  explicit Trial(const Document& document, const std::vector<Override>& overrides = {})
      : system(std::make_shared<System>(buildModel(document, overrides))),
        start(findStart(*system, system->parameters(), 0)),
        frame(start.frame) {}

  Trial& runTo(double end, double tolerance = 1e-12) {
    Simulation simulation(system, {.end = end, .tolerance = tolerance});
    frame = simulation.finish();
    return *this;
  }

  double operator[](const std::string& expression) const {
    return Probe(*system, {system->model().scope->expression(expression)})(frame)[0];
  }

  bodies::LinkageReport report() const { return bodies::reportLinkage(*system, system->parameters(), start); }

  std::shared_ptr<System> system;
  Start start;
  Frame frame;
};

/// The message with which a scene is refused, after its line number.
inline std::string refusalOf(const std::string& scene) {
  try {
    const Trial trial(scene);
  } catch (const Error& error) {
    return std::to_string(error.location().line) + ": " + error.what();
  }
  return "not refused";
}

}  // namespace vinculum

#define CHECK_MENTIONS(text, part) \
  QVERIFY2(std::string(text).find(part) != std::string::npos, std::string(text).c_str())
