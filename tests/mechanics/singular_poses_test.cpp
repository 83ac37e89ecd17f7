#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

/// Cranks of 1 kg and 1 m in a row, joined by couplers of the same: they lie flat twice a turn.
std::string parallelCranks(bool planar) {
  return std::string("planar: ") + (planar ? "true" : "false") + R"(
parameters: {N: 2, speed: 1}
gravity: [0, -9.81]
bodies:
  crank[i=0..N]: {mass: 1, shape: {rod: {from: [i, 0], to: [i, 1]}}, velocity: [speed/2, 0]}
  coupler[i=1..N]: {mass: 1, shape: {rod: {from: [i - 1, 1], to: [i, 1]}}}
joints:
  foot[i=0..N]: {type: revolute, between: [ground, "crank[i]"], at: [i, 0], axis: z}
  left[i=1..N]: {type: revolute, between: ["crank[i-1]", "coupler[i]"], at: [i - 1, 1], axis: z}
  right[i=1..N]: {type: revolute, between: ["coupler[i]", "crank[i]"], at: [i, 1], axis: z})";
}

/// The first crank's centre after 10 s, from the one angle that all the cranks share.
double reducedCentre(int loops, double speed) {
  const SystemPointer reduced = typed(R"(
parameters: {N: 2, speed: 1}
coordinates: {a: {position: 0, velocity: speed}}
lagrangian: ((N + 1)/3 + N)/2*a'^2 - 9.81*((N + 1)/2 + N)*cos(a))",
                                      {{"N", std::to_string(loops)}, {"speed", std::to_string(speed)}});
  return std::sin(lastFrame(reduced, {.stages = 8, .step = 0.01}).position[0]) / 2;
}

}  // namespace

class SingularPosesTest : public QObject {
  Q_OBJECT

private slots:
  void noToleranceIsUnlucky_data() {
    QTest::addColumn<bool>("planar");
    QTest::addColumn<int>("loops");
    QTest::addColumn<double>("speed");
    QTest::addColumn<int>("method");
    QTest::addColumn<int>("tolerances");
    QTest::newRow("the double four-bar") << true << 2 << 1.0 << int(Method::Auto) << 30;
    QTest::newRow("in space") << false << 2 << 1.0 << int(Method::Auto) << 5;
    QTest::newRow("one loop, fast") << true << 1 << 4.0 << int(Method::Auto) << 30;
    QTest::newRow("by gauss") << true << 2 << 1.0 << int(Method::Gauss) << 5;
    QTest::newRow("by radau") << true << 2 << 1.0 << int(Method::Radau) << 5;
  }
  void noToleranceIsUnlucky() {
    QFETCH(bool, planar);
    QFETCH(int, loops);
    QFETCH(double, speed);
    QFETCH(int, method);
    QFETCH(int, tolerances);
    const SystemPointer system =
        typed(parallelCranks(planar), {{"N", std::to_string(loops)}, {"speed", std::to_string(speed)}});
    const double expected = reducedCentre(loops, speed);
    for (int i = 0; i < tolerances; ++i) {
      const double tolerance = std::pow(10, -9 - 4.0 * i / (tolerances - 1));
      const Frame last = lastFrame(system, {.method = Method(method), .tolerance = tolerance});
      CHECK_NEAR(last.position[0], expected, 1e-9);
    }
  }

  // The curve is x = cos a, y = sin a cos a.
  void aCurveThatCrossesItselfIsFollowedAtTheTightestTolerance() {
    const SystemPointer eight = typed(R"(
coordinates: {x: 1, y: {velocity: 1}}
kinetic: (x'^2 + y'^2)/2
constraints: {holonomic: [y^2 = x^2 - x^4]})");
    const SystemPointer reduced = typed(R"(
coordinates: {a: {velocity: 1}}
kinetic: (sin(a)^2 + cos(2*a)^2)*a'^2/2)");
    CHECK_NEAR(lastFrame(eight, {.method = Method::Gauss, .tolerance = 1e-13}).position[0],
               std::cos(lastFrame(reduced, {.stages = 8, .step = 0.01}).position[0]), 1e-11);
  }
};

QTEST_APPLESS_MAIN(SingularPosesTest)
#include "singular_poses_test.moc"
