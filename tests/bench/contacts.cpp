#include "tests/bench/contacts.h"

#include <fmt/format.h>

#include <random>

#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"

namespace vinculum::bench {
namespace {

constexpr const char* typedBall = R"(
coordinates: {x: {velocity: v}, a: 0, z: r + h}
kinetic: (x'^2 + z'^2 + 2/5*r^2*a'^2)/2
potential: g*z
constraints: {unilateral: {c: {gap: z - r, slip: x' + r*a', friction: mu, restitution: e}}})";

constexpr const char* solidBall = R"(
gravity: [0, 0, -g]
bodies:
  floor: {fixed: true, shape: {plane: {normal: z}}}
  ball: {mass: 1, position: [0, 0, r + h], velocity: [v, 0, 0], shape: {sphere: r}}
contacts: {c: {between: [floor, ball], friction: mu, restitution: e}})";

struct Timed {
  double seconds = HUGE_VAL;
  Frame last;
  std::int64_t steps = 0;
  std::size_t events = 0;
};

/// The quickest of some runs, each with its start and with whatever it compiles on the way.
Timed timed(const std::string& scene, const Settings& settings, int runs) {
  Timed best;
  for (int i = 0; i < runs; ++i) {
    const auto system = std::make_shared<System>(buildModel(documentFromText(scene)));
    const double before = cpuSeconds();
    Simulation simulation(system, settings);
    best.last = simulation.finish();
    best.seconds = std::min(best.seconds, cpuSeconds() - before);
    best.steps = simulation.summary().steps;
    best.events = simulation.summary().events.size();
  }
  return best;
}

std::vector<BallProblem> balls() {
  constexpr double g = BallProblem::gravity, e = 0.8, speed = 8, friction = 0.2;
  const double fall = std::sqrt(2 / g);
  const double sinceThird = BallProblem::end - fall * (1 + 2 * e + 2 * e * e);
  const double skid = 2 * speed / (7 * friction * g);
  return {{"bouncing ball", 1, 0, 0, e, 0, (g * fall * e * e * e - g * sinceThird / 2) * sinceThird},
          {"bowling ball", 0, speed, friction, 0, speed * (5 * BallProblem::end + skid) / 7, 0}};
}

std::string raceOfBalls() {
  std::string table =
      "| problem | Vinculum | MuJoCo, to 1e-3 or its best | its time over ours |\n|---|---|---|---|\n";
  for (const BallProblem& ball : balls()) {
    Measurement peer;
#ifdef VINCULUM_HAS_MUJOCO
    peer = mujocoOnBall(ball, 1e-3);
#endif
    const std::string numbers =
        fmt::format("parameters: {{g: {}, r: {}, h: {}, v: {}, mu: {}, e: {}}}", ball.gravity, ball.radius,
                    ball.height, ball.speed, ball.friction, ball.restitution);
    for (const auto& [how, scene] :
         {std::pair("typed", typedBall), std::pair("a body in space", solidBall)}) {
      const Timed ours = timed(numbers + scene, {.end = ball.end}, 20);
      table += fmt::format("| {}, {} | {:.3g} ms, error {:.0e} | ", ball.name, how, 1e3 * ours.seconds,
                           ball.errorOf(ours.last.position[0], ours.last.position[2]));
      table += peer.setting.empty()
                   ? "not installed | |\n"
                   : fmt::format("{:.3g} ms, error {:.0e} ({}) | {:.3g} |\n", 1e3 * peer.seconds, peer.error,
                                 peer.setting, peer.seconds / ours.seconds);
    }
  }
  return table;
}

std::string blocks(int count, const char* speed) {
  return fmt::format(R"(
parameters: {{N: {}}}
coordinates: {{"x[i=1..N]": {{velocity: {}}}}}
kinetic: sum(i=1..N, x[i]'^2)/2
dissipation: sum(i=1..N, abs(x[i]')))",
                     count, speed);
}

/// Elastic balls of 10 cm in a cube of 1 m, under gravity, at about 1 m/s.
std::string ballsInABox(int count) {
  std::mt19937 random(1);
  const auto speed = [&] { return static_cast<double>(random()) / 0x1p31 - 1; };
  std::string scene = "gravity: [0, 0, -9.81]\nbodies:\n";
  for (int wall = 0; wall < 6; ++wall) {
    scene += fmt::format(
        "  wall[{0}]: {{fixed: true, position: [{1}, {1}, {1}], shape: {{plane: {{normal: {2}{3}}}}}}}\n",
        wall, wall / 3, wall < 3 ? "" : "-", "xyz"[wall % 3]);
  }
  for (int i = 0; i < count; ++i) {
    const double u = speed(), v = speed(), w = speed();
    scene += fmt::format(
        "  ball[{}]: {{mass: 1, position: [{}, {}, {}], velocity: [{}, {}, {}], shape: {{sphere: 0.05}}}}\n",
        i, 0.2 * (i % 4 + 1), 0.2 * (i / 4 % 4 + 1), 0.2 * (i >> 4) + 0.2, u, v, w);
  }
  scene += "contacts:\n";
  for (int i = 0; i < count; ++i) {
    for (int other = -6; other < i; ++other) {
      scene += fmt::format("  c{}_{}: {{between: [\"{}[{}]\", \"ball[{}]\"], restitution: 1}}\n", i,
                           other + 6, other < 0 ? "wall" : "ball", other < 0 ? other + 6 : other, i);
    }
  }
  return scene;
}

}  // namespace

std::string measureContacts() {
  std::string table = raceOfBalls() + "\n| figure | measured |\n|---|---|\n";
  for (const auto& [speed, how] : {std::pair("1", "together"), std::pair("1 + i/N", "one by one")}) {
    std::string times;
    for (const int count : {10, 100, 1000})
      times += fmt::format(", {:.3g}",
                           1e3 * timed(blocks(count, speed), {.end = 3}, count < 1000 ? 3 : 1).seconds);
    table += fmt::format("| 10, 100 and 1000 blocks with dry friction, which stop {} | {} ms |\n", how,
                         times.substr(2));
  }
  constexpr double end = 2;
  const Timed box = timed(ballsInABox(50), {.end = end}, 2);
  return table + fmt::format(
                     "| 50 elastic balls in a box, all pairs listed, {:.0f} impacts a second | {:.2g} times "
                     "real time |\n",
                     static_cast<double>(box.events) / end, end / box.seconds);
}

}  // namespace vinculum::bench
