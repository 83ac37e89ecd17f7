// Any small scene that is accepted either takes its first steps, with finite rows, or stops with a message.

#include <cmath>
#include <cstdlib>

#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/io/encoding.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/probe.h"

namespace vinculum {
namespace {

constexpr std::size_t mostNodes = 3000;

void runBriefly(Model model) {
  const auto system = std::make_shared<System>(std::move(model));
  Simulation simulation(system, system->model().settings);
  simulation.onProgress([](double) { return false; });
  Probe columns(*system);
  for (int count = 0; count < 4; ++count) {
    const Frame* row = simulation.nextRow();
    if (row == nullptr) break;
    columns(*row);
    for (const double position : row->position) {
      if (!std::isfinite(position)) std::abort();
    }
  }
  simulation.summary();
}

void solveBriefly(const Document& document) {
  int stagesLeft = 6;
  solveScene(document, {.solverKeys = {{"intervals", "3"}},
                        .keepGoing = [&](const std::string&) { return stagesLeft-- > 0; }});
}

}  // namespace
}  // namespace vinculum

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace vinculum;
  try {
    const Document document = documentFromText(decodeText({data, size}));
    if (!isEquationScene(document)) {
      Model model = buildModel(document);
      if (model.graph->size() > mostNodes) return 0;
      runBriefly(std::move(model));
    }
    if (isBoundaryScene(document)) solveBriefly(document);
  } catch (const Error&) {
  }
  return 0;
}
