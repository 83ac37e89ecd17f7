#include <fmt/format.h>

#include <array>
#include <numbers>
#include <random>

#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

constexpr double pi = std::numbers::pi;
constexpr std::array methods{Method::Auto, Method::Emprk, Method::Gauss, Method::Radau};

SystemPointer particle(const std::string& start, const std::string& rest) {
  return typed("coordinates: {x: {" + start + "}}\nkinetic: x'^2/2\n" + rest);
}

std::string warningsOf(const SystemPointer& system, const Settings& settings) {
  Simulation run(system, settings);
  run.finish();
  std::string all;
  for (const std::string& warning : run.summary().warnings) all += warning + "\n";
  return all;
}

/// A function of U with its peak at 0, and its integral.
struct Bump {
  const char* formula;
  double area;
};
const std::array bumps{Bump{"exp(-U^2)", std::sqrt(pi)},
                       Bump{"exp(-U^4)", 2 * std::tgamma(1.25)},
                       Bump{"1/(1 + U^2)^2", pi / 2},
                       Bump{"(1 + U^2)^-2.5", 4.0 / 3},
                       Bump{"(1 - tanh(U)^2)", 2},
                       Bump{"(erf(U + 2) - erf(U - 2))/2", 4},
                       Bump{"if(exp(-U^2) > 0.99, 1, 0)", 2 * std::sqrt(-std::log(0.99))}};

}  // namespace

class NarrowFeaturesTest : public QObject {
  Q_OBJECT

private slots:
  void aPulseOfAnyPlaceAndWidthGivesItsImpulse() {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> uniform(0, 1);
    for (std::size_t trial = 0; trial < 8 * bumps.size(); ++trial) {
      const Bump& bump = bumps[trial % bumps.size()];
      const double width = std::pow(10, -3 - 3 * uniform(random));
      const double speed = trial % 3 == 0 ? 0 : 1;
      const SystemPointer system =
          particle(fmt::format("velocity: {}", speed),
                   fmt::format("definitions: {{U: (t - {0})/{1}}}\nforces: {{x: \"{2}/{1}\"}}",
                               2 + 6 * uniform(random), width, bump.formula));
      CHECK_NEAR(lastFrame(system, {.method = methods[trial % methods.size()]}).velocity[0],
                 speed + bump.area, 1e-7);
    }
  }

  // With a drag of c(x) x', the speed falls by the integral of c.
  void aPatchOfAnyPlaceAndWidthTakesItsSpeed() {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> uniform(0, 1);
    for (std::size_t trial = 0; trial < 4 * bumps.size(); ++trial) {
      const Bump& bump = bumps[trial % bumps.size()];
      const double width = std::pow(10, -2 - 4 * uniform(random));
      const SystemPointer system = particle(
          "velocity: 10", fmt::format("definitions: {{U: (x - {0})/{1}}}\nforces: {{x: \"-x'*{2}/{1}\"}}",
                                      20 + 40 * uniform(random), width, bump.formula));
      CHECK_NEAR(lastFrame(system, {.method = methods[trial % methods.size()]}).velocity[0], 10 - bump.area,
                 1e-6);
    }
  }

  void aHillTooHighTurnsTheMotionBack() {
    for (const char* hill : {"2*exp(-(x/1e-3)^2)", "2/(1 + (x/1e-6)^2)", "1e-14/x^2"}) {
      const SystemPointer system = particle("position: -50, velocity: 1", fmt::format("potential: {}", hill));
      CHECK_NEAR(lastFrame(system, {.end = 100}).velocity[0], -1, 1e-7);
      CHECK_NEAR(lastFrame(system, {.end = 100, .stages = 2, .tolerance = 1e-5}).velocity[0], -1, 1e-3);
    }
    const SystemPointer bead = typed(R"(coordinates: {x: {position: -30, velocity: 1}, y: 0}
kinetic: (x'^2 + y'^2)/2
potential: 9.81*y
constraints: {holonomic: {wire: y = 0.1*exp(-(x/0.05)^2)}}
)");
    CHECK_NEAR(lastFrame(bead, {.end = 70}).velocity[0], -1, 1e-7);
  }

  // The reference is SciPy's DOP853 at 1e-12, with steps of at most 0.005.
  void aCarFeelsAHump() {
    const SystemPointer car = typed(R"(coordinates: {s: {velocity: 15}, z: 0}
kinetic: 500*(s'^2 + z'^2)
potential: 20000*(z - 0.08*exp(-((s - 300)/0.5)^2))^2
)");
    CHECK_NEAR(lastFrame(car, {.end = 40}).position[1], 0.021769107596860893, 1e-9);
  }

  void aHammerBlowRingsAnOscillator() {
    const SystemPointer system = particle(
        "position: 1", "potential: x^2/2\nforces: {x: exp(-((t - 43.21)/0.001)^2)/(0.001*sqrt(pi))}");
    CHECK_NEAR(lastFrame(system, {.end = 60}).position[0],
               std::cos(60) + std::exp(-0.25e-6) * std::sin(60 - 43.21), 1e-9);
  }

  void everyPulseOfATrainCounts() {
    // Wallis's integral, and the asymptotic form of Bessel's I0.
    const double power = std::sqrt(pi) * std::exp(std::lgamma(50000.5) - std::lgamma(50001));
    CHECK_NEAR(lastFrame(particle("position: 0", "forces: {x: sin(t)^100000}"), {.end = 10 * pi}).velocity[0],
               10 * power, 1e-9);
    CHECK_NEAR(
        lastFrame(particle("position: 0", "forces: {x: ((sin(t)^16)^16)^16}"), {.end = 200 * pi}).velocity[0],
        200 * std::sqrt(pi) * std::exp(std::lgamma(2048.5) - std::lgamma(2049)), 1e-7);
    const SystemPointer train = particle("velocity: 1", "forces: {x: exp(1e6*(cos(7*t + 1) - 1))}");
    for (const double tolerance : {1e-4, 1e-9}) {
      CHECK_NEAR(lastFrame(train, {.end = 20 * pi / 7, .tolerance = tolerance}).velocity[0],
                 1 + 10 * std::sqrt(2 * pi / 1e6) / 7 * (1 + 1 / 8e6), tolerance);
    }
  }

  void aFastWaveIsNotTakenForASlowOne() {
    std::mt19937 random(3);
    for (int trial = 0; trial < 10; ++trial) {
      const double rate = std::uniform_real_distribution<double>(300, 1000)(random);
      const SystemPointer system = particle("velocity: 1", fmt::format("forces: {{x: 0.1*cos({}*t)}}", rate));
      CHECK_NEAR(lastFrame(system, {.end = 30, .tolerance = 1e-3}).velocity[0],
                 1 + 0.1 * std::sin(30 * rate) / rate, 1e-3);
    }
  }

  void aPointThatNoStepResolvesIsPassed() {
    CHECK_NEAR(lastFrame(particle("position: 0", "forces: {x: sqrt(t)}"), {.end = 4}).velocity[0], 16.0 / 3,
               1e-9);
    const SystemPointer thrown = particle("velocity: 1", "forces: {x: -1 - x'*sqrt(x'^2)}");
    CHECK_NEAR(lastFrame(thrown, {.end = 5}).velocity[0], -std::tanh(5 - pi / 4), 1e-9);
    QCOMPARE(warningsOf(thrown, {.end = 5, .step = 0.1}), "");
  }

  void aFixedStepSaysWhatItPassesOver() {
    const auto pushed = [](const char* force) {
      return particle("position: 1", fmt::format("potential: x^2/2\nforces: {{x: '{}'}}", force));
    };
    for (const char* pulse : {"100*exp(-((t - 4.321)/0.001)^2)", "if(abs(t - 4.321) < 0.001, 100, 0)",
                              "50*(sign(t - 4.32) - sign(t - 4.322))", "max(0, 100 - 1e5*abs(t - 4.321))"}) {
      for (const Method method : {Method::Auto, Method::Radau, Method::Rk4}) {
        CHECK_MENTIONS(warningsOf(pushed(pulse), {.method = method, .step = 0.1}), "near t = 4.3");
        QCOMPARE(warningsOf(pushed(pulse), {.start = 4, .end = 5, .method = method, .step = 0.0005}), "");
      }
    }
    CHECK_MENTIONS(warningsOf(pushed("sin(500*t)"), {.step = 0.1}), "fast wave");
    QCOMPARE(warningsOf(pushed("if(t < 4.321, 0, 1) - abs(x)/2"), {.step = 0.1}), "");
  }
};

QTEST_APPLESS_MAIN(NarrowFeaturesTest)
#include "narrow_features_test.moc"
