#include <fmt/format.h>

#include <numbers>
#include <random>

#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

constexpr double pi = std::numbers::pi;
const std::string drifter = "coordinates: {x: {velocity: 1}}\nkinetic: x'^2/2\n";
const std::string oscillator = "coordinates: {x: 1}\nkinetic: x'^2/2\npotential: x^2/2\n";

std::vector<EventRecord> eventsOf(const std::string& scene, const Settings& settings) {
  Simulation run(typed(scene), settings);
  run.finish();
  return run.takeEvents();
}

/// The greatest miss in the times at which a condition fires; infinite if their number is wrong.
double missOf(const std::string& scene, const std::string& when, const std::vector<double>& expected,
              const Settings& settings = {}) {
  const auto events = eventsOf(fmt::format("{}events: {{e: {{when: \"{}\"}}}}", scene, when), settings);
  double miss = events.size() == expected.size() ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < std::min(events.size(), expected.size()); ++i)
    miss = std::max(miss, std::abs(events[i].frame.time - expected[i]));
  if (miss > 1e-3) qWarning("%s fires %zu times", when.c_str(), events.size());
  return miss;
}

}  // namespace

class EventsTest : public QObject {
  Q_OBJECT

private slots:
  // x = (1 + 10 t) exp(-10 t), and neither it nor its rate ever passes zero.
  void aDecayDoesNotOvershoot() {
    const std::string scene =
        "coordinates: {x: 1}\nkinetic: x'^2/2\npotential: 50*x^2\ndissipation: 10*x'^2\n";
    for (const Method method : {Method::Auto, Method::Gauss, Method::Radau}) {
      for (const double tolerance : {1e-4, 1e-6, 1e-9, 1e-12}) {
        for (const char* when : {"x", "x'", "sign(x)"})
          CHECK_BELOW(missOf(scene, when, {}, {.end = 30, .method = method, .tolerance = tolerance}), 0);
      }
    }
  }

  void aTerminalSpeedIsNotPassed() {
    const std::string scene = "coordinates: {x: 0}\nkinetic: x'^2/2\nforces: {x: 10*(1 - x')}\n";
    for (const Method method : {Method::Auto, Method::Gauss, Method::Radau}) {
      for (const double tolerance : {1e-3, 1e-6, 1e-9})
        CHECK_BELOW(missOf(scene, "x' - 1", {}, {.end = 100, .method = method, .tolerance = tolerance}), 0);
    }
  }

  void nothingFiresAtRest() {
    const std::string hanging = "coordinates: {x: -9.81/37}\nkinetic: x'^2/2\npotential: 37*x^2/2 + 9.81*x\n";
    const std::string tilted = R"(coordinates: {x: 0.6, y: -0.8}
kinetic: (x'^2 + y'^2)/2
potential: 7*(0.8*y - 0.6*x)
constraints: {holonomic: {rod: x^2 + y^2 = 1}}
)";
    for (const Settings& settings : {Settings{}, Settings{.method = Method::Radau}, Settings{.step = 0.01},
                                     Settings{.method = Method::Rk4, .step = 0.01}}) {
      for (const char* when : {"x'", "x''", "x + 9.81/37"})
        CHECK_BELOW(missOf(hanging, when, {}, settings), 0);
      for (const char* when : {"x'", "x - 0.6", "lambda(rod) - 3.5"})
        CHECK_BELOW(missOf(tilted, when, {}, settings), 0);
    }
  }

  void noiseThatAddsUpFiresNothing() {
    const std::string leaning = "coordinates: {a: asin(0.3)}\nkinetic: a'^2/2\npotential: -cos(a) - 0.3*a\n";
    for (const char* when : {"a'", "a''", "sign(a')"})
      CHECK_BELOW(missOf(leaning, when, {}, {.end = 1000}), 0);
  }

  void aConditionThatIsAlwaysZeroNeverFires() {
    CHECK_BELOW(missOf(oscillator, "sin(x)^2 + cos(x)^2 - 1", {}, {.end = 100}), 0);
    CHECK_BELOW(missOf(oscillator, "x^2 + x'^2 - 1", {}, {.step = 0.1}), 0);
  }

  void shallowCrossingsCountAtALooseTolerance() {
    for (const double tolerance : {1e-3, 1e-6}) {
      const double level = 1 - 10 * tolerance, half = std::acos(level);
      std::vector<double> expected{half};
      for (int k = 1; k <= 15; ++k) expected.insert(expected.end(), {2 * pi * k - half, 2 * pi * k + half});
      CHECK_BELOW(
          missOf(oscillator, fmt::format("x - {}", level), expected, {.end = 100, .tolerance = tolerance}),
          half / 10);
    }
  }

  void theApsidesOfANearlyCircularOrbitAreFound() {
    const std::string orbit =
        "coordinates: {x: 1, y: {velocity: 1.005}}\nkinetic: (x'^2 + y'^2)/2\npotential: -1/sqrt(x^2 + "
        "y^2)\n";
    const double halfPeriod = pi * std::pow(2 - 1.005 * 1.005, -1.5);
    std::vector<double> expected;
    for (int k = 1; k <= 31; ++k) expected.push_back(k * halfPeriod);
    for (const Method method : {Method::Auto, Method::Gauss})
      CHECK_BELOW(missOf(orbit, "x*x' + y*y'", expected, {.end = 100, .method = method, .tolerance = 1e-3}),
                  0.05);
  }

  void closeZerosAreToldApart() {
    for (const double gap : {1e-1, 1e-2, 1e-4, 1e-6}) {
      std::string when = "1";
      std::vector<double> expected;
      for (int k = 0; k < 5; ++k) {
        expected.push_back(3 + k * gap);
        when += fmt::format("*(x - {})", expected.back());
        CHECK_BELOW(missOf(drifter, when, expected), 1e-11);
      }
    }
  }

  // The last swing is a hundred-millionth of the first.
  void smallSwingsStillCount() {
    std::vector<double> expected;
    for (int k = 1; k <= 12; ++k) expected.push_back(k * pi);
    const std::string scene =
        "coordinates: {x: {velocity: 1}}\nkinetic: x'^2/2\npotential: 1.25*x^2/2\ndissipation: x'^2/2\n";
    CHECK_BELOW(missOf(scene, "x", expected, {.end = 40, .tolerance = 1e-11}), 1e-4);
  }

  void wrapsAndPolesAreNoZeros() {
    const std::string circle =
        "coordinates: {x: 1, y: {velocity: 1}}\nkinetic: (x'^2 + y'^2)/2\npotential: (x^2 + y^2)/2\n";
    CHECK_BELOW(missOf(circle, "atan2(y, x) + 1", {2 * pi - 1}), 1e-9);
    CHECK_BELOW(missOf(circle, "atan2(y, x)", {2 * pi}), 1e-9);
    CHECK_BELOW(missOf(circle, "atan2(y, x) - 3.1415", {3.1415, 2 * pi + 3.1415}), 1e-9);
    CHECK_BELOW(missOf(circle, "atan(y/x) - 1", {1, 1 + pi, 1 + 2 * pi}), 1e-9);
    CHECK_BELOW(missOf(drifter, "tan(x)", {pi, 2 * pi, 3 * pi}), 1e-12);
    CHECK_BELOW(missOf(drifter, "1/(x - 3)", {}), 0);
    CHECK_BELOW(missOf(drifter, "sign(x - 3.1)/sqrt(abs(x - 3.1))", {}), 0);
    CHECK_BELOW(missOf(drifter, "1/(x - 3) - 1e5", {3.00001}), 1e-12);
  }

  void allEventsOfTheLastInstantAreRecorded() {
    const std::string scene = oscillator + R"(events:
  twice: {when: 2*x}
  halt: {when: x, action: stop}
  cube: {when: x^3}
  jump: {when: sign(x)}
  later: {when: x + 1e-6}
)";
    for (const Settings& settings : {Settings{}, Settings{.stages = 4, .step = pi / 20}}) {
      std::string names;
      for (const EventRecord& event : eventsOf(scene, settings)) {
        names += event.name + " ";
        CHECK_NEAR(event.frame.time, pi / 2, 1e-9);
      }
      QCOMPARE(names, "twice halt cube jump ");
    }
  }

  void aZeroOnTheEndOfAStepFiresOnce() {
    CHECK_BELOW(missOf(drifter, "sin(pi*t)", {1, 2, 3, 4}, {.end = 4, .step = 0.25}), 1e-13);
    CHECK_BELOW(missOf(drifter, "x - 2", {2}, {.end = 4, .step = 0.1}), 1e-13);
  }

  void aBlockThatSticksHasComeToRest() {
    CHECK_BELOW(missOf(drifter + "forces: {x: -0.3*sign(x')}\n", "x'", {1 / 0.3}), 1e-9);
  }

  void aGateOfAnyPlaceAndWidthIsSeen() {
    // Each is zero at u = -1 and u = 1.
    const std::vector<std::string> shapes{"exp(-U^2) - exp(-1)",
                                          "1/(1 + U^2) - 0.5",
                                          "1/cosh(U) - 1/cosh(1)",
                                          "tanh(U + 1) - tanh(U - 1) - tanh(2)",
                                          "exp(-U^4) - exp(-1)",
                                          "max(0, 2 - abs(U)) - 1",
                                          "if(abs(U) < 1, 1, -1)",
                                          "sign(U + 1) - sign(U - 1) - 1",
                                          "atan(U + 1) - atan(U - 1) - atan(2)"};
    std::mt19937 random(14);
    std::uniform_real_distribution<double> uniform(0, 1);
    for (std::size_t trial = 0; trial < 4 * shapes.size(); ++trial) {
      const double place = 1 + 8 * uniform(random);
      const double width = std::pow(10, -1 - 6 * uniform(random));
      const std::string scene = fmt::format("{}definitions: {{U: (x - {})/{}}}\n", drifter, place, width);
      const Settings settings = trial % 2 == 0 ? Settings{} : Settings{.step = 0.5};
      CHECK_BELOW(missOf(scene, shapes[trial % shapes.size()], {place - width, place + width}, settings),
                  1e-11);
    }
  }

  void aGateNarrowerThanTheToleranceIsSeen() {
    CHECK_BELOW(missOf(oscillator, "exp(-(x/1e-6)^2) - 0.5", {pi / 2, pi / 2}, {.end = 3, .tolerance = 1e-3}),
                1e-3);
  }
};

QTEST_APPLESS_MAIN(EventsTest)
#include "events_test.moc"
