#include "mechanics/analysis/convergence.h"
#include "tests/support/modes.h"

#include <numbers>

using namespace vinculum;
using namespace vinculum::testing;

namespace {

constexpr double g = 9.81;

}  // namespace

class AnalysisTest : public QObject {
  Q_OBJECT

private slots:
  void pendulumFindsItsNearestRest() {
    for (const char* scene : {"pendulum", "pendulum-hamiltonian"}) {
      for (const char* release : {"0", "10", "80", "90", "-89"}) {
        const Modes hanging = aboutRest(scene, {{"release", release}, {"g", "4"}, {"m", "3"}});
        QCOMPARE(hanging.modes.size(), 2);
        CHECK_BELOW(miss(hanging, {0, 2}), 1e-13);
        QCOMPARE(hanging.modes[0].dampingRatio(), 0.0);
      }
      const Modes upright = aboutRest(scene, {{"release", "100"}});
      CHECK_NEAR(upright.base.position[1], -1, 1e-14);
      CHECK_BELOW(miss(upright, 1) + miss(upright, -1), 1e-13);
    }
  }

  void unitsDoNotMatter() {
    for (const char* scale : {"1e-6", "1e6"}) {
      const Modes found =
          aboutRest("pendulum", {{"l", scale}, {"g", scale}, {"m", scale}, {"release", "70"}});
      CHECK_BELOW(miss(found, {0, 1}), 1e-12);
    }
  }

  void doublePendulumHasTheTextbookShapes() {
    const Modes found = aboutStart("double-pendulum", {{"release1", "0"}, {"release2", "0"}});
    QCOMPARE(found.modes.size(), 4);
    for (const int sign : {-1, 1}) {
      const Mode& mode = found.modes[sign + 1];
      CHECK_BELOW(std::abs(mode.eigenvalue - Complex(0, std::sqrt(g * (2 + sign * std::numbers::sqrt2)))),
                  1e-13);
      CHECK_BELOW(std::abs(mode.position[2] / mode.position[0] - (1 - sign * std::numbers::sqrt2)), 1e-13);
      CHECK_BELOW(std::abs(mode.velocity[0] - mode.eigenvalue * mode.position[0]), 1e-13);
    }
  }

  void dampedOscillatorHasItsRatio() {
    const Modes found = aboutRest(
        "{coordinates: {x: {position: 5}}, kinetic: x'^2, potential: 25*x^2 - x, dissipation: 6*x'^2}");
    CHECK_NEAR(found.base.position[0], 0.02, 1e-15);
    CHECK_NEAR(found.modes[0].dampingRatio(), 0.6, 1e-14);
    CHECK_NEAR(found.modes[0].frequency(), 2 / std::numbers::pi, 1e-14);
  }

  // From an independent linearisation of the same model.
  void truckHasItsUndampedFrequencies() {
    const std::array expected{0.500804, 1.095855, 1.185294, 2.280365,  2.648125,
                              4.028298, 7.294764, 9.521662, 10.272017, 12.832911};
    const Modes found = aboutStart("truck", {{"amplitude", "0"}, {"damping", "0"}});
    QCOMPARE(found.modes.size(), 2 * expected.size());
    QVERIFY(found.warnings.empty());
    for (std::size_t i = 0; i < expected.size(); ++i) {
      CHECK_NEAR(found.modes[2 * i].frequency(), expected[i], 1e-6);
      QCOMPARE(found.modes[2 * i].eigenvalue.real(), 0.0);
    }
  }

  // Meijaard, Papadopoulos, Ruina and Schwab (2007), table 2.
  void bicycleHasThePublishedEigenvalues() {
    const Modes found = aboutStart("bicycle", {{"speed", "5"}, {"lean_rate", "0"}});
    QCOMPARE(found.modes.size(), 10);
    QCOMPARE(zeros(found), 6);
    for (const Complex expected :
         {Complex(-0.77534188219585, 4.46486771378823), Complex(-0.77534188219585, -4.46486771378823),
          Complex(-0.32286642900409), Complex(-14.0783896927982)}) {
      CHECK_BELOW(miss(found, expected), 1e-11);
    }
    const Modes standing = aboutStart("bicycle", {{"speed", "0"}, {"lean_rate", "0"}});
    CHECK_BELOW(miss(standing, 3.13164324790656) + miss(standing, -5.53094371765393), 1e-11);
  }

  // The capsize mode passes through zero, next to the Jordan chain of heading and position.
  void bicycleCapsizesAtThePublishedSpeed() {
    for (const auto& [speed, unstable] : {std::pair("6.0242619", 0), {"6.0242621", 1}}) {
      const Modes found = aboutStart("bicycle", {{"speed", speed}, {"lean_rate", "0"}});
      QCOMPARE(zeros(found), 6);
      QCOMPARE(
          std::ranges::count_if(found.modes, [](const Mode& mode) { return mode.eigenvalue.real() > 0; }),
          unstable);
    }
  }

  void rollingDiscWobbles() {
    const Modes upright = aboutStart("rolling-disc", {{"tilt", "0"}, {"lean_rate", "0"}});
    QCOMPARE(zeros(upright), 6);
    CHECK_BELOW(miss(upright, {0, std::sqrt(22.704)}), 1e-12);
    // The same motion in turning axes, in the limit of a wide circle.
    const Modes circling = aboutStart("rolling-disc-circle", {{"turning", "1e-4"}, {"tilt", "3e-4/g"}});
    CHECK_BELOW(miss(circling, {0, std::sqrt(22.704)}), 1e-6);
    QCOMPARE(zeros(aboutStart("rolling-disc-circle")), 4);
  }

  void circlingInCartesianCoordinatesIsSteady() {
    const double cosine = std::cos(std::numbers::pi / 6);
    const Modes cone = aboutStart("spherical-pendulum", {{"release", "30"}, {"push", "sqrt(g/cos(pi/6))/2"}});
    QCOMPARE(zeros(cone), 2);
    CHECK_BELOW(miss(cone, {0, std::sqrt(g / cosine * (1 + 3 * cosine * cosine))}), 1e-12);

    const Modes bead =
        aboutStart("bead-on-rotating-hoop", {{"release", "acos(g/(R*rate^2))/deg"}, {"friction", "0"}});
    CHECK_BELOW(miss(bead, {0, 6 * std::sin(std::acos(g / 18))}), 1e-12);
  }

  void redundantConstraintsChangeNothing() {
    const Modes found = aboutRest(R"(
      coordinates: {x: {position: 0.6}, y: {position: -0.8}}
      kinetic: (x'^2 + y'^2)/2
      potential: 9*y
      constraints: {holonomic: {rod: x^2 + y^2 = 1, again: sqrt(x^2 + y^2) = 1}})");
    QCOMPARE(found.modes.size(), 2);
    CHECK_BELOW(miss(found, {0, 3}), 1e-13);
  }

  // Released a little from its rest, the linkage returns after one period of the mode.
  void bricardModeMatchesItsSmallSwing() {
    const auto system = builtIn("bricard");
    const Modes found = findModes(*system, {}, {.equilibrium = true});
    QCOMPARE(found.modes.size(), 2);
    Frame start = found.base;
    for (int i = 0; i < 5; ++i) start.position[i] += 1e-4 * found.modes[0].position[i].real();
    Simulation swing(system, {.end = 0.25 / found.modes[0].frequency(), .tolerance = 1e-12}, {}, start);
    for (int i = 0; i < 5; ++i) CHECK_NEAR(swing.finish().position[i], found.base.position[i], 1e-7);
  }

  void freeMotionsAreExactlyNeutral() {
    const Modes found = aboutStart(R"(
      coordinates: {x1: {position: 0.1}, y1: {position: 0.7}, x2: {position: 0.1 + cos(1)}, y2: {position: 0.7 + sin(1)}}
      kinetic: x1'^2 + y1'^2 + x2'^2 + y2'^2
      potential: 8*(sqrt((x2 - x1)^2 + (y2 - y1)^2) - 1)^2)");
    QCOMPARE(zeros(found), 6);
    CHECK_BELOW(miss(found, {0, 4}), 1e-13);
  }

  void unsteadyStartsAreRefused() {
    const char* passingThrough = "{coordinates: {x: {position: 0, velocity: 1}}, lagrangian: x'^2 - x^2}";
    const char* parametric = "{coordinates: {x: {position: 0}}, lagrangian: x'^2 - (2 + sin(t))*x^2}";
    for (const char* scene : {"pendulum", "bicycle", "truck", "skate", "rolling-disc", "flyball-governor",
                              passingThrough, parametric}) {
      QVERIFY2(refusal([&] { aboutStart(scene); }).starts_with("2: the start is neither"), scene);
    }
    QVERIFY(refusal([] {
              aboutRest("{coordinates: {z: {position: 1}}, lagrangian: z'^2 - z}");
            }).starts_with("3: no rest"));
    QVERIFY(refusal([] { aboutRest("car-axis"); }).starts_with("2: the mechanism has no rest"));
  }

  // The errors are those of an independent implementation, against the exact solution.
  void convergenceShowsErrorAndOrder() {
    const Convergence study =
        studyConvergence(builtIn("skate"), {.step = 0.1}, {},
                         {.methods = {Method::Spark, Method::Emprk}, .stages = {2}, .levels = 2});
    const std::array expected{8.998e-6, 5.627e-7, 4.390e-6, 2.745e-7};
    QCOMPARE(study.rows.size(), expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i) {
      CHECK_NEAR(study.rows[i].state.size, expected[i], 1e-3 * expected[i]);
      QCOMPARE(study.rows[i].state.order.has_value(), i % 2 == 1);
    }
    CHECK_NEAR(*study.rows[1].state.order, 4, 0.01);
  }

  void modesOnAKinkAreNotTrustedQuietly() {
    const std::string spring = "coordinates: {x: {position: 0}}\nkinetic: x'^2/2\npotential: x^2/2";
    for (const char* more : {" + min(0, x)^2", " + abs(x)", "\ndissipation: abs(x')"}) {
      CHECK_MENTIONS(aboutStart(spring + more).warnings.at(0), "kink");
    }
    QVERIFY(aboutStart(spring + " + min(0, x + 1e-9)^2 + abs(t)").warnings.empty());
  }

  void convergenceReadsNoOrderFromRounding() {
    const Convergence study = studyConvergence(builtIn("pendulum"), {.step = 0.1}, {}, {.stages = {8}});
    QCOMPARE(study.rows.size(), 2);
    QVERIFY(!study.rows[1].state.order);
  }
};

QTEST_APPLESS_MAIN(AnalysisTest)
#include "analysis_test.moc"
