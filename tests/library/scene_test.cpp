#include <vinculum/vinculum.h>

#include "tests/support/checks.h"

#include <future>
#include <numbers>

using vinculum::Scene;
using vinculum::Trajectory;

namespace {

Scene spring() {
  return Scene::fromText(R"(
parameters: {omega: 1, k: omega^2}
coordinates: {x: {position: 1}}
lagrangian: x'^2/2 - k*x^2/2
outputs: {root: sqrt(k)}
events: {middle: {when: x, action: mark}}
simulation: {end: 2, tolerance: 1e-12}
)");
}

template <typename Action>
QString refusal(const Action& act) {
  try {
    act();
  } catch (const vinculum::Exception& failure) {
    return QString("%1: %2").arg(failure.status()).arg(failure.what());
  }
  return "accepted";
}

}  // namespace

class SceneTest : public QObject {
  Q_OBJECT

private slots:
  void parametersStartsAndOptionsReachTheRun() {
    Scene scene = spring();
    scene.set("omega", 3);
    scene.set("der(x)", 3);
    scene.setOption("sample", 0.5);
    QCOMPARE(scene.parameter("k"), 9.0);
    const Trajectory run = scene.run();
    QCOMPARE(run.rowCount(), 5U);
    CHECK_NEAR(run.column("x").back(), std::cos(6) + std::sin(6), 1e-11);
    CHECK_NEAR(run.eventTimes("middle").at(0), std::numbers::pi / 4, 1e-11);
    QVERIFY(run.warnings().empty());
  }

  void aRunThatIsNotToBeTrustedSaysSo() {
    Scene scene = spring();
    scene.setOption("method", "euler");
    scene.setOption("step", 0.5);
    const Trajectory run = scene.run();
    QCOMPARE(run.warnings().size(), 1U);
    QVERIFY(run.warnings()[0].find("energy error") != std::string::npos);
  }

  void aRefusalHasItsStatusAndChangesNothing() {
    Scene scene = spring();
    QVERIFY(refusal([&] { scene.set("omgea", 2); }).contains("did you mean 'omega'"));
    QVERIFY(refusal([&] { scene.set("omega", std::nan("")); }).startsWith("2: "));
    QVERIFY(refusal([&] { scene.setOption("step", -1); }).startsWith("2: "));
    QVERIFY(refusal([&] { scene.run().column("y"); }).startsWith("2: "));
    QVERIFY(refusal([] { Scene::load("/no/such/scene.yaml"); }).startsWith("4: "));
    CHECK_NEAR(scene.run().column("x").back(), std::cos(2), 1e-11);
    scene.set("k", -1);
    QVERIFY(refusal([&] { scene.run(); }).contains("root"));
  }

  void setMakesTheChecksAndChoicesOfAFreshScene() {
    Scene scene = Scene::fromText(R"(
parameters: {A: 1, B: 1, m: 1}
bodies:
  wheel: {mass: 1, inertia: [A, B, 1]}
  rider: {mass: m, position: [1, 0, 0], shape: {sphere: 0.1}}
joints:
  axle: {type: revolute, between: [ground, wheel], at: [0, 0, 0], axis: x, effort: 1}
  weld: {type: fixed, between: [wheel, rider]}
simulation: {end: 1}
)");
    scene.set("m", 0);
    CHECK_NEAR(scene.run().column("axle.rate").back(), 1, 1e-9);
    // An impossible inertia is refused only if it is still there at the run.
    scene.set("A", 4);
    QVERIFY(refusal([&] { scene.run(); }).contains("no body has this inertia"));
    scene.set("B", 4);
    CHECK_NEAR(scene.run().column("axle.rate").back(), 0.25, 1e-9);
  }

  // Radau's form and the machine code are made on first use, here by whichever thread comes first.
  void copiesRunSideBySide() {
    for (const char* method : {"spark", "radau"}) {
      Scene shared = spring();
      shared.setOption("method", method);
      std::vector<std::future<double>> ends;
      for (int omega = 20; omega < 24; ++omega) {
        ends.push_back(std::async(std::launch::async, [scene = shared, omega]() mutable {
          scene.set("omega", omega);
          if (omega == 23) scene.setOption("stages", 7);
          return scene.run().column("x").back();
        }));
      }
      for (int i = 0; i < 4; ++i) CHECK_NEAR(ends[i].get(), std::cos(2 * (20 + i)), 1e-9);
      QCOMPARE(shared.parameter("omega"), 1.0);
    }
  }
};

QTEST_APPLESS_MAIN(SceneTest)
#include "scene_test.moc"
