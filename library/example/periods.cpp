// Prints how a pendulum's period, and the greatest pull on its rod, grow with the angle of release.
#include <vinculum/vinculum.h>

#include <algorithm>
#include <cstdio>

constexpr const char* pendulum = R"(
parameters: {release: 10}
coordinates:
  x: {position: sin(release*deg)}
  y: {position: -cos(release*deg)}
kinetic: (x'^2 + y'^2)/2
potential: y
constraints:
  holonomic:
    rod: (x^2 + y^2 - 1)/2
events:
  bottom: {when: x, direction: rising, action: mark}
)";

int main() try {
  vinculum::Scene scene = vinculum::Scene::fromText(pendulum);
  scene.setOption("end", 25);
  scene.setOption("tolerance", 1e-12);
  for (const double release : {10, 90, 150}) {
    scene.set("release", release);
    const vinculum::Trajectory run = scene.run();
    const std::vector<double> times = run.eventTimes("bottom");
    const std::vector<double>& pull = run.column("lambda(rod)");
    std::printf("%3.0f degrees: period %.8f, pull %.2f\n", release, times.at(1) - times.at(0),
                *std::max_element(pull.begin(), pull.end()));
  }
} catch (const vinculum::Exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return failure.status();
}
