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

/// The terms of a scene, so that two can be joined.
struct Terms {
  std::string coordinates, kinetic, potential, rest;
};

SystemPointer together(const Terms& a, const Terms& b = {"", "0", "0", ""}) {
  return typed(fmt::format("coordinates: {{{}, {}}}\nkinetic: {} + {}\npotential: {} + {}\n{}", a.coordinates,
                           b.coordinates, a.kinetic, b.kinetic, a.potential, b.potential, a.rest));
}

const std::array small{
    Terms{"a: 2", "a'^2/2", "-cos(a)", ""},
    Terms{"a: 1, b: 0", "(a'^2 + b'^2)/2", "9.81*b", "constraints: {holonomic: {rod: a^2 + b^2 = 1}}"},
    Terms{"a: 0", "a'^2/2", "a^2/2 + a^4", "forces: {a: (t/10)^12 - 0.1*a'}"}};

/// One that orbits, drifts or hangs at rest, with its mass and its length.
Terms bystander(int kind, double mass, double length) {
  if (kind == 0) {
    return {fmt::format("X: {0}, Y: {{velocity: {0}/100}}", length), fmt::format("{}*(X'^2 + Y'^2)/2", mass),
            fmt::format("-{}*({})^3/1e4/sqrt(X^2 + Y^2)", mass, length), ""};
  }
  if (kind == 1) return {fmt::format("X: {{velocity: {}}}", length), fmt::format("{}*X'^2/2", mass), "0", ""};
  return {fmt::format("X: -{}/3", length), fmt::format("{}*X'^2/2", mass),
          fmt::format("{}*(0.3*X^2/2 + 0.1*{}*X)", mass, length), ""};
}

/// Its stiffness passes zero at t = 50, and it has buckled to about sqrt(50) by t = 100.
std::string strut(const std::string& flaw) {
  return "coordinates: {x: 0, y: {velocity: 1}}\nkinetic: (x'^2 + y'^2)/2\nforces: {x: 1e4*((y - 50)*x - "
         "x^3) - 2000*x' + " +
         flaw + "}";
}

}  // namespace

class ErrorControlTest : public QObject {
  Q_OBJECT

private slots:
  void anUnrelatedSceneOfAnyScaleChangesNothing() {
    std::mt19937 random(4);
    const auto magnitude = [&](double decades) {
      return std::pow(10, std::uniform_real_distribution<double>(-decades, decades)(random));
    };
    for (int trial = 0; trial < 36; ++trial) {
      const Terms& scene = small[trial % small.size()];
      Settings settings{.method = methods[trial % methods.size()]};
      if (trial % 5 == 0) settings.step = 0.02;
      const Frame alone = lastFrame(together(scene), settings);
      const double mass = magnitude(30);
      const Frame joined = lastFrame(together(scene, bystander(trial / 12, mass, magnitude(12))), settings);
      CHECK_BELOW(distance(alone, joined), settings.step ? 1e-11 : 1e-8);
    }
  }

  void aSatelliteKeepsItsOrbitAboutAMovingEarth() {
    const std::string rest = R"(-G*M/sqrt((x - X)^2 + (y - Y)^2)
parameters: {G: 6.674e-11, M: 5.972e24, R: 7e6}
coordinates: {X: {velocity: 3e4}, Y: 0, x: {position: R, velocity: 3e4}, y: {velocity: sqrt(G*M/R)}}
simulation: {end: 200*pi*sqrt(R^3/(G*M))}
)";
    for (const char* energy : {"kinetic: M*(X'^2 + Y'^2)/2 + (x'^2 + y'^2)/2\npotential: ",
                               "hamiltonian: (mom(X)^2 + mom(Y)^2)/(2*M) + (mom(x)^2 + mom(y)^2)/2 "}) {
      const SystemPointer system = typed(energy + rest);
      const std::vector<double> at = lastFrame(system, system->model().settings).position;
      CHECK_BELOW(std::hypot(at[2] - at[0] - 7e6, at[3] - at[1]) / 7e6, 1e-6);
    }
  }

  void aTinyResonatorOnALargeOneIsResolved() {
    const SystemPointer system = typed(R"(coordinates: {x: 1, u: 1e-9}
kinetic: (x'^2 + 1e-15*u'^2)/2
potential: x^2/2 + 1e-15*1250*u^2*(1 + 1e-30*x)
)");
    CHECK_NEAR(1e9 * lastFrame(system, {}).position[1], std::cos(500), 1e-6);
  }

  // Upright, it does not move at all, while its drive does work.
  void kapitzasPendulumBalancesItsEnergy() {
    const SystemPointer system = typed(R"(coordinates: {a: pi}
definitions: {x: 0.2*sin(a), y: 0.02*cos(150*t) - 0.2*cos(a)}
kinetic: (der(x)^2 + der(y)^2)/2
potential: 9.81*y
)");
    for (const Method method : methods) {
      Simulation run(system, {.end = 3, .method = method});
      while (const Frame* row = run.nextRow()) CHECK_BELOW(std::abs(row->energyError), 1e-4);
      CHECK_BELOW(run.summary().maxEnergyError, 1e-8);
    }
  }

  // Three periods of an ellipse that passes within 3e-8 of its focus.
  void aClosePassIsRightOrWarnedOf() {
    const SystemPointer system = typed(R"(coordinates: {x: 1.99999997, y: {velocity: sqrt(3e-8/1.99999997)}}
kinetic: (x'^2 + y'^2)/2
potential: -1/sqrt(x^2 + y^2)
)");
    CHECK_NEAR(lastFrame(system, {.end = 6 * pi}).position[0], 2, 1e-4);
    for (const double tolerance : {1e-4, 1e-5, 1e-6, 1e-7, 1e-8}) {
      Simulation run(system, {.end = 6 * pi, .tolerance = tolerance});
      const double miss = std::abs(run.finish().position[0] - 2);
      if (miss > 0.3) CHECK_MENTIONS(run.summary().warnings.at(0), "energy error");
    }
  }

  // The reference is SciPy's Radau at 1e-9, with steps of at most 0.02.
  void aStrutBucklesHoweverSmallItsFlaw() {
    for (const char* flaw : {"1e-6", "1e-25"}) {
      for (const Method method : {Method::Auto, Method::Radau})
        CHECK_NEAR(lastFrame(typed(strut(flaw)), {.end = 100, .method = method}).position[0],
                   7.07092637848723, 1e-7);
    }
    Simulation fixed(typed(strut("1e-25")), {.end = 100, .method = Method::Radau, .step = 1});
    fixed.finish();
    CHECK_MENTIONS(fixed.summary().warnings.at(0), "lost its stability");
  }

  // Past y = 5 the damping is negative, and the amplitude settles near sqrt(20 (y - 5)).
  void aStiffVibrationThatGrowsIsNotDampedAway() {
    const SystemPointer system = typed(R"(coordinates: {x: 0, y: {velocity: 1}}
kinetic: (x'^2 + y'^2)/2
forces: {x: -1e6*(x - 1e-15*y) + (20*(y - 5) - x^2 - x'^2/1e6)*x'}
)");
    const Frame last = lastFrame(system, {.method = Method::Radau, .tolerance = 1e-6});
    CHECK_NEAR(std::hypot(last.position[0], last.velocity[0] / 1000), 10, 0.05);
  }

  void aStableStiffMechanismKeepsItsLongSteps() {
    Simulation run(typed(R"(coordinates: {x: 0.6, y: 0.8}
kinetic: (x'^2 + y'^2)/2
potential: 9.81*y + 1e10*(sqrt(x^2 + y^2) - 1)^2
)"),
                   {.method = Method::Radau, .tolerance = 1e-6});
    run.finish();
    // It vibrates 200,000 times.
    QVERIFY(run.summary().steps < 1000);
    QVERIFY(run.summary().warnings.empty());
  }

  // Kepler's ellipses are back after a period.
  void aTighterToleranceIsNeverMuchWorse() {
    std::mt19937 random(6);
    for (int trial = 0; trial < 12; ++trial) {
      const double nearest = std::pow(10, std::uniform_real_distribution<double>(-3, 0)(random));
      const SystemPointer system =
          typed(fmt::format("coordinates: {{x: 2 - {0}, y: {{velocity: sqrt({0}/(2 - {0}))}}}}\n"
                            "kinetic: (x'^2 + y'^2)/2\npotential: -1/sqrt(x^2 + y^2)",
                            nearest));
      double best = HUGE_VAL;
      for (int digits = 4; digits <= 14; ++digits) {
        const double tolerance = std::pow(10.0, -digits);
        Simulation run(system,
                       {.end = 2 * pi, .method = methods[trial % methods.size()], .tolerance = tolerance});
        const double error = distance(run.finish(), run.start().frame);
        // An error far below its tolerance is luck, and the pass magnifies rounding.
        CHECK_BELOW(error, 10 * std::max({best, tolerance, 1e-13 / nearest}));
        best = std::min(best, std::max(error, tolerance / 100));
      }
    }
  }
};

QTEST_APPLESS_MAIN(ErrorControlTest)
#include "error_control_test.moc"
