#include "tests/mechanics/contact/outcome.h"

#include <fmt/format.h>

#include <numbers>

using namespace vinculum;
using namespace vinculum::testing;
using std::numbers::pi;

namespace {

/// A unit mass in a vertical plane.
std::string particle(const std::string& coordinates, const std::string& contact,
                     const std::string& more = "") {
  return fmt::format(
      "coordinates: {{{}}}\nkinetic: (x'^2 + y'^2)/2\npotential: 9.81*y\nconstraints: {{unilateral: {{c: "
      "{}}}}}\n{}",
      coordinates, contact, more);
}

/// A uniform rod of unit mass and length, with its lower tip over the floor.
std::string rod(const std::string& coordinates, const char* potential, const char* law) {
  return fmt::format(R"(
coordinates: {{{}}}
kinetic: (x'^2 + y'^2 + a'^2/12)/2
potential: {}
constraints:
  unilateral:
    tip: {{gap: y - sin(a)/2, slip: x' + sin(a)/2*a', {}}})",
                     coordinates, potential, law);
}

const std::string bouncingBall = particle("x: {velocity: 0.3}, y: 1", "{gap: y, restitution: 0.8}");

}  // namespace

class LawsTest : public QObject {
  Q_OBJECT

private slots:
  void aBallBouncesInfinitelyOften_data() {
    QTest::addColumn<int>("method");
    QTest::addColumn<double>("step");
    for (const Method method : {Method::Auto, Method::Emprk, Method::Gauss, Method::Radau}) {
      QTest::addRow("method %d", int(method)) << int(method) << 0.0;
      QTest::addRow("method %d, fixed", int(method)) << int(method) << 0.07;
    }
    QTest::addRow("rk4") << int(Method::Rk4) << 0.07;
  }
  void aBallBouncesInfinitelyOften() {
    QFETCH(int, method);
    QFETCH(double, step);
    const Outcome run(
        bouncingBall,
        {.end = 5, .method = Method(method), .step = step > 0 ? std::optional(step) : std::nullopt});
    const double fall = std::sqrt(2 / gravity);
    const std::vector<double> impacts = run.times("c.impact");
    QVERIFY(impacts.size() > 30);
    for (int k = 0; k < 30; ++k) CHECK_NEAR(impacts[k], fall * (9 - 8 * std::pow(0.8, k)), 1e-10);
    CHECK_BELOW(run.missOf("c.settle", {9 * fall}), 1e-8);
    CHECK_BELOW(run.missOf("c.close", {9 * fall}), 1e-8);
    CHECK_BELOW(run.missOf("c.open", {}), 0);
    CHECK_NEAR(run["x"], 1.5, 1e-11);
    CHECK_NEAR(run["c.normal"], gravity, 1e-11);
    CHECK_NEAR(run["dissipated"], gravity, 1e-8);
    CHECK_BELOW(-run.least("c.gap"), 1e-12);
    CHECK_BELOW(run.summary.maxEnergyError, 1e-8);
  }

  void aBounceIsTheSameInAnyUnits() {
    for (const double size : {1e-6, 1e6}) {
      const Outcome run(fmt::format(R"(
coordinates: {{y: {{velocity: {0}}}}}
hamiltonian: mom(y)^2/2e-3 + 1e-3*{0}*y
constraints: {{unilateral: {{c: {{gap: y, restitution: 0.5}}}}}})",
                                    size),
                        {.end = 5});
      CHECK_BELOW(run.missOf("c.settle", {4}), 1e-8);
    }
  }

  void theEndOfBouncesDoesNotDependOnTheRunsLength() {
    for (const double end : {10.0, 1e5, 1e7})
      CHECK_BELOW(Outcome(bouncingBall, {.end = end, .tolerance = 1e-9})
                      .missOf("c.settle", {9 * std::sqrt(2 / gravity)}),
                  1e-7);
  }

  // The normal impulses add up to the weight's, however they are divided.
  void aBallThatSettlesLosesNoMoreSpeedThanFrictionTakes() {
    const Outcome run(
        particle("x: {velocity: 2}, y: 1", "{gap: y, slip: x', friction: 0.1, restitution: 0.5}"),
        {.end = 1.8, .tolerance = 1e-6});
    CHECK_NEAR(run["x'"], 2 - 0.18 * gravity, 1e-10);
  }

  void aStopAtAnImpactHasTheStateAfterIt() {
    const Outcome run(bouncingBall + "events: {down: {when: c.gap, action: stop}}");
    CHECK_BELOW(
        run.missOf("c.impact", {std::sqrt(2 / gravity)}) + run.missOf("down", {std::sqrt(2 / gravity)}),
        1e-12);
    CHECK_NEAR(run["y'"], 0.8 * std::sqrt(2 * gravity), 1e-11);
  }

  void aNarrowPostIsHit() {
    const Outcome run(
        "coordinates: {x: {velocity: 1}, y: 0.5}\nkinetic: (x'^2 + y'^2)/2\n"
        "constraints: {unilateral: {c: {gap: y - exp(-((x - 3.3)/1e-4)^2), restitution: 1}}}");
    CHECK_BELOW(run.missOf("c.impact", {3.3 - 1e-4 * std::sqrt(std::log(2))}), 1e-11);
  }

  void aStepInAGapIsFlownOverButNotRunInto() {
    const auto thrown = [](const char* speed) {
      return particle(fmt::format("x: {{velocity: {}}}, y: 2", speed), "{gap: 'y - if(x > 1, 1, 0)'}");
    };
    CHECK_NEAR(Outcome(thrown("4"))["y"], 1, 1e-11);
    CHECK_MENTIONS(failureOf(thrown("1"), Failure::Numerics), "t = 1: 'c' jumps");
  }

  void aBeadLeavesASphere() {
    const Outcome run(particle("x: {velocity: 0.5}, y: 1", "x^2 + y^2 >= 1"), {.end = 1.1});
    QCOMPARE(run.summary.events.size(), std::size_t{1});
    const EventRecord& leaving = run.summary.events[0];
    QCOMPARE(leaving.name, std::string("c.open"));
    CHECK_NEAR(leaving.frame.position[1], (2 + 0.25 / gravity) / 3, 1e-10);
    CHECK_NEAR(run["x"], 1.338459241862, 1e-9);
  }

  void aLadderLeavesTheWallAtTwoThirds() {
    const Outcome run(R"(
coordinates: {x: sin(0.35)/2, y: cos(0.35)/2, a: 0.35}
kinetic: (x'^2 + y'^2 + a'^2/12)/2
potential: 9.81*y
constraints: {unilateral: {wall: x >= sin(a)/2, floor: cos(a)/2 <= y}})",
                      {.end = 0.5});
    QCOMPARE(run.summary.events.size(), std::size_t{1});
    CHECK_NEAR(run.summary.events[0].frame.position[1], std::cos(0.35) / 3, 1e-10);
    QCOMPARE(run["floor.state"], 1.0);
  }

  void aBeltTearsLooseAndGripsAgain() {
    const Outcome run(
        particle("x: {velocity: 0.2}, y: 0",
                 "{gap: y, slip: x' - 0.2, friction: {static: 0.5, kinetic: 0.3}}", "forces: {x: -25*x}"),
        {.end = 3});
    const double loose = 0.5 * gravity / 25, overshoot = 0.2 * gravity / 25;
    const double swing = (2 * pi - 2 * std::atan2(overshoot, 0.2 / 5)) / 5;
    CHECK_BELOW(run.missOf("c.slip", {loose / 0.2, (loose + 2 * overshoot) / 0.2 + swing}), 1e-9);
    CHECK_BELOW(run.missOf("c.stick", {loose / 0.2 + swing}), 1e-9);
    CHECK_BELOW(run.summary.maxEnergyError, 1e-10);
  }

  void staticFrictionHoldsWhatKineticWouldNot() {
    const Outcome run(particle("x: {velocity: 3*cos(0.35)}, y: {velocity: 3*sin(0.35)}",
                               "{gap: y*cos(0.35) - x*sin(0.35), slip: x'*cos(0.35) + y'*sin(0.35), "
                               "friction: {static: 0.45, kinetic: 0.3}}"),
                      {.end = 2});
    CHECK_BELOW(run.missOf("c.stick", {3 / (gravity * (std::sin(0.35) + 0.3 * std::cos(0.35)))}), 1e-11);
    CHECK_NEAR(run["c.friction"], gravity * std::sin(0.35), 1e-11);
    CHECK_NEAR(run["dissipated + energy"], 4.5, 1e-10);
  }

  void aBallRollsAtFiveSevenths() {
    const Outcome run(R"(
gravity: [0, 0, -9.81]
bodies:
  cloth: {fixed: true, shape: {plane: {normal: z}}}
  ball: {mass: 2, position: [0, 0, 0.1], shape: {sphere: 0.1}, velocity: [4, 0, 0], angular_velocity: [30, 0, 7]}
contacts: {c: {between: [cloth, ball], friction: 0.2}})",
                      {.end = 1});
    // The slip (4, 3) keeps its direction, and takes two sevenths of itself from the velocity.
    CHECK_BELOW(run.missOf("c.stick", {2 * 5 / (7 * 0.2 * gravity)}), 1e-10);
    CHECK_BELOW(std::hypot(run["ball.vx - 20/7"], run["ball.vy + 6/7"], run["ball.wz - 7"]), 1e-9);
    CHECK_NEAR(run["dissipated"], 2 * 25.0 / 7, 1e-9);
  }

  void ballsThatTouchAreStruckAsOne() {
    for (const double gap : {0.0, 1e-6}) {
      const Outcome run(fmt::format(R"(
bodies:
  b[1]: {{mass: 1, position: [-0.1, 0, 0], velocity: [1, 0, 0], shape: {{sphere: 0.02}}}}
  b[i=2..5]: {{mass: 1, position: [(i - 2)*(0.04 + {}), 0, 0], shape: {{sphere: 0.02}}}}
contacts:
  c[i=1..4]: {{between: ["b[i]", "b[i+1]"], restitution: 1}})",
                                    gap),
                        {.end = 0.3});
      CHECK_NEAR(run["b[1].vx"], gap > 0 ? 0 : -0.6, 1e-11);
      CHECK_NEAR(run["b[5].vx"], gap > 0 ? 1 : 0.4, 1e-11);
      CHECK_BELOW(run.missOf("c[4].impact", gap > 0 ? std::vector{0.06 + 3 * gap} : std::vector<double>()),
                  1e-11);
    }
  }

  void restitutionIsCutWhereFrictionWouldGainEnergy() {
    const Outcome run(rod("x: {velocity: 0.6}, y: {position: sin(pi/4)/2 + 0.1, velocity: -1}, a: pi/4", "0",
                          "restitution: 0.9, friction: 0.5"),
                      {.end = 0.25});
    // The tip grips, and the impact's work (2.5 e² - 1.6)/8 vanishes at e = 0.8.
    CHECK_BELOW(std::hypot(run["x' - 0.9"], run["y' + 0.1"], run["dissipated"]), 1e-10);
  }

  void painlevesParadoxIsNamed() {
    const std::string atOnce = rod("x: {velocity: -1}, y: sin(pi/3)/2, a: pi/3", "9.81*y", "friction: 2");
    CHECK_MENTIONS(failureOf(atOnce, Failure::Numerics), "t = 0: Painlevé's paradox at the contact 'tip'");
    // Pulled off the floor, the same rod may stay on it or leave.
    const Outcome either(rod("x: {velocity: -1}, y: sin(pi/3)/2, a: pi/3", "-9.81*y", "friction: 2"),
                         {.end = 0.01});
    CHECK_BELOW(either.summary.maxEnergyError, 1e-9);
  }

  // Housner, "The behavior of inverted pendulum structures during earthquakes".
  void aBlockRocksToRest() {
    const Outcome run(R"(
planar: true
gravity: [0, -9.81]
bodies:
  floor: {fixed: true, shape: {plane: {normal: y}}}
  block:
    mass: 5
    position: [0.1*cos(0.2) - 0.3*sin(0.2) - 0.1, 0.1*sin(0.2) + 0.3*cos(0.2)]
    orientation: 0.2
    shape: {box: [0.2, 0.6, 0.2]}
contacts: {c: {between: [floor, block], friction: 0.9}})",
                      {.end = 3});
    const auto rateAfter = [&](int impact) {
      return run.probe("block.wz")(run.summary.events.at(impact).frame)[0];
    };
    CHECK_NEAR(rateAfter(1) / rateAfter(0), -0.85, 1e-9);
    CHECK_BELOW(run.missOf("c.settle", {2.7860389851}), 1e-6);
    CHECK_BELOW(run.missOf("c.slip", {}) + run.missOf("c.open", {}), 0);
    CHECK_BELOW(std::hypot(run["block.x"], run["block.angle"], run["c.normal - 5*9.81"]), 1e-9);
  }

  void aBoxHoldsWhileAnyForcesDo() {
    const Outcome run(R"(
gravity: [0, 0, -9.81]
bodies:
  floor: {fixed: true, shape: {plane: {normal: z}}}
  box: {mass: 2, position: [0, 0, 0.1], shape: {box: [0.6, 0.4, 0.2]}}
loads: {push: {body: box, force: [12*t*cos(0.5), 12*t*sin(0.5), 0]}}
contacts: {c: {between: [floor, box], friction: {static: 0.6, kinetic: 0.5}}})",
                      {.end = 1.2, .sample = 0.1});
    const double start = 0.1 * gravity;
    CHECK_BELOW(run.missOf("c.slip", {start}), 1e-8);
    CHECK_NEAR(run["c.slip"], 3 * (1.44 - start * start) - 0.5 * gravity * (1.2 - start), 1e-8);
    CHECK_NEAR(run["box.qz"], 0, 1e-10);
  }

  void aStringGoesSlackAndSnapsTaut() {
    const Outcome run(R"(
planar: true
gravity: [0, -9.81]
bodies: {bob: {mass: 0.2, position: [0, -1], velocity: [5.6, 0], shape: {sphere: 0.03}}}
joints: {s: {type: rope, between: [ground, bob], at: [[0, 0], [0, -1]], length: 1}})",
                      {.end = 2.5});
    CHECK_NEAR(run.summary.events.at(0).frame.position[1], (5.6 * 5.6 - 2 * gravity) / (3 * gravity), 1e-10);
    CHECK_BELOW(run.missOf("s.impact", {1.220375992201}) + run.missOf("s.close", {1.220375992201}), 1e-9);
    CHECK_NEAR(run["dissipated"], 2.369556196604, 1e-9);
  }

  void aHingeKnocksAgainstItsStopsAndRubs() {
    const std::string wheel =
        "bodies: {w: {mass: 2, shape: {disc: 0.3}}}\n"
        "joints: {j: {type: revolute, between: [ground, w], at: [0, 0, 0], axis: z, ";
    const Outcome knocks(wheel + "rate: 2, limits: [-1, 1], restitution: 0.5}}", {.end = 3});
    CHECK_BELOW(knocks.missOf("j.upper.impact", {0.5}) + knocks.missOf("j.lower.impact", {2.5}), 1e-10);
    const Outcome pressed(wheel + "effort: 3, limits: [-1, 1]}}", {.end = 1});
    CHECK_BELOW(std::hypot(pressed["j.stop + 3"], pressed["j.tz"], pressed["dissipated - 3"]), 1e-9);
    // Each half swing is about ±0.11: 1, -0.78, 0.56, -0.34, 0.12, 0.10.
    const Outcome rubs(wheel + "angle: 1, stiffness: 4, friction: 0.44}}", {.end = 3});
    CHECK_BELOW(rubs.missOf("j.stick", {5 * pi * 0.15}) + rubs.missOf("j.slip", {}), 1e-9);
    CHECK_BELOW(std::hypot(rubs["j.angle - 0.1"], rubs["j.friction - 0.4"], rubs["dissipated - 1.98"]), 1e-9);
  }

  void aMovingFloorDoesWork() {
    const Outcome run(particle("x: 0, y: 1", "{gap: y - 2*t, restitution: 1}"), {.end = 0.5});
    const double time = (std::sqrt(4 + 2 * gravity) - 2) / gravity;
    CHECK_BELOW(run.missOf("c.impact", {time}), 1e-11);
    CHECK_NEAR(run["y'"], 4 + gravity * (2 * time - 0.5), 1e-10);
    CHECK_BELOW(std::abs(run["dissipated"]) + run.summary.maxEnergyError, 1e-10);
  }

  // Pfeiffer and Glocker, "Multibody Dynamics with Unilateral Contacts".
  void theWoodpeckerGoesThroughItsCycle() {
    const Outcome run(R"(
coordinates: {y: {velocity: -0.3411}, s: -6/58, b: {position: -0.2788, velocity: -7.4583}}
definitions: {h: y + 0.01*s + 0.015*b}
kinetic: (3e-4*y'^2 + 5e-9*s'^2 + 45e-4*der(h)^2 + 7e-7*b'^2)/2
potential: 9.81*(3e-4*y + 45e-4*h) + 0.0028*(b - s)^2
constraints:
  unilateral:
    beak: {gap: 0.0024 - 0.02*b, slip: der(h) - 0.0201*b', friction: 0.3, restitution: 0.5}
    lower: {gap: 6e-4 + 58e-4*s, slip: y' + 31e-4*s', friction: 0.3}
    upper: {gap: 6e-4 - 58e-4*s, slip: y' + 31e-4*s', friction: 0.3})",
                      {.end = 0.25});
    CHECK_BELOW(run.missOf("beak.impact", {0.08098880541865, 0.2268414940274}), 1e-8);
    CHECK_BELOW(run.missOf("lower.stick", {0.0216363140533, 0.1673895228689}), 1e-8);
    CHECK_BELOW(run.missOf("upper.open", {0.08341638557913, 0.2292814198345}), 1e-8);
    CHECK_NEAR(run["y"], -0.02664640097069, 1e-9);
  }

  void anOverlappingStartIsRefused() {
    const std::string message = failureOf(particle("x: 0, y: -0.001", "y >= 0"), Failure::Input);
    CHECK_MENTIONS(message, "the contact 'c' overlaps at the start: its gap is -0.001");
  }

  void aDraggedPoseIsPushedOut() {
    const SystemPointer system = typed(particle("x: 0, y: 2", "x^2 + y^2 >= 1"));
    const Frame dragged{.position = {0.3, 0.4}, .velocity = {0, 0}};
    Simulation run(system, {.end = 0.1}, {}, dragged);
    CHECK_BELOW(distance(run.nextRow()->position, {0.6, 0.8}), 1e-9);
  }
};

QTEST_APPLESS_MAIN(LawsTest)
#include "laws_test.moc"
