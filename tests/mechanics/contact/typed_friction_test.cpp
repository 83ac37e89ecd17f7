#include "tests/mechanics/contact/outcome.h"

#include <fmt/format.h>

using namespace vinculum;
using namespace vinculum::testing;

namespace {

std::string block(const std::string& start, const std::string& more) {
  return fmt::format("coordinates: {{x: {{{}}}}}\nkinetic: x'^2/2\n{}\n", start, more);
}

std::string pushed(const std::string& start, const std::string& force) {
  return block(start, fmt::format("forces: {{x: \"{0}\"}}\noutputs: {{f: \"{0}\"}}", force));
}

}  // namespace

class TypedFrictionTest : public QObject {
  Q_OBJECT

private slots:
  void everySpellingSticksAndShowsItsHoldingForce() {
    for (const char* friction :
         {"2*sign(x')", "-2*sign(-x')", "2*x'/abs(x')", "abs(x')*2/abs(x')*sign(x')", "2/sqrt(x'^2)*x'",
          "if(x' > 0, 2, -2)", "if(x' < 0, -2, if(x' > 0, 2, 0))", "if(x' > 0, 2, 0) - if(x' < 0, 2, 0)",
          "if(x' >= 0, 2 + 0.0*sqrt(x'), -2)"}) {
      for (const std::optional<double> step : {std::optional<double>(), std::optional(0.3)}) {
        const Outcome run(pushed("velocity: 3", fmt::format("0.5 - ({})", friction)),
                          {.end = 4, .step = step});
        QVERIFY2(std::hypot(run["x - 3"], run["x'"], run["f"]) < 1e-11, friction);
      }
    }
  }

  void staticFrictionMayBeTypedForRest() {
    for (const char* friction : {"if(x' == 0, max(-5, min(5, 2*t)), 3*sign(x'))",
                                 "if(x' == 0, 5, 3)*sign(x')", "if(x' != 0, 3*sign(x'), min(2*t, 5))"}) {
      const Outcome run(pushed("position: 0", fmt::format("2*t - {}", friction)), {.end = 3});
      QVERIFY2(std::hypot(run["x - 7/24"], run["x' - 1.25"]) < 1e-8, friction);
    }
    const Outcome puck(
        "coordinates: {x: 0, y: 0}\nkinetic: (x'^2 + y'^2)/2\n"
        "definitions: {v: sqrt(x'^2 + y'^2), F: 'if(v == 0, 2, 1)'}\n"
        "forces: {x: 0.6*t - F*x'/v, y: 0.8*t - F*y'/v}",
        {.end = 3});
    CHECK_NEAR(puck["x'"], 0.9, 1e-8);
    CHECK_MENTIONS(Outcome(pushed("position: 0", "t - if(x' == 0, min(t, 4), 1)")).warning(), "exactly 0");
  }

  void aPuckStopsAlongItsPath() {
    for (const char* law :
         {"dissipation: v", "dissipation: sqrt(9*x'^2 + 9*y'^2)/3",
          "dissipation: sqrt((x' + y')^2/2 + (x' - y')^2/2)", "forces: {x: -x'/v, y: -y'/v}",
          "forces:\n  x: if(v > 0, -x'/v, 0)\n  y: if(v > 0, -y'/v, 0)"}) {
      const Outcome run(
          fmt::format("coordinates: {{x: {{velocity: 3}}, y: {{velocity: 4}}}}\nkinetic: (x'^2 + y'^2)/2\n"
                      "definitions: {{v: sqrt(x'^2 + y'^2)}}\n{}",
                      law));
      QVERIFY2(std::hypot(run["x - 7.5"], run["y - 10"], run["x'"]) < 1e-10, law);
    }
  }

  // Thrown across a slope that friction can hold it on: with k = friction/slope, it stops after k/(k² - 1)
  // over the slope, and has gone 1/(4k² - 4) down and 2k/(4k² - 1) across.
  void aSlipThatTurnsComesToItsEnd() {
    const std::string puck =
        "coordinates: {x: {velocity: 1}, y: 0}\nkinetic: (x'^2 + y'^2)/2\npotential: -y\n"
        "dissipation: 2*sqrt(x'^2 + y'^2)";
    for (const Settings& settings : {Settings{.end = 1}, Settings{.end = 1, .method = Method::Radau},
                                     Settings{.end = 1, .stages = 6, .step = 0.02}}) {
      const Outcome run(puck, settings);
      CHECK_BELOW(std::hypot(run["x - 4/15"], run["y - 1/12"], run["y'"]), 1e-9);
    }
  }

  void aPuckInPolarCoordinatesStopsToo() {
    const Outcome run(
        "coordinates: {r: 1, a: {velocity: 1}}\nkinetic: (r'^2 + r^2*a'^2)/2\ndissipation: sqrt(r'^2 + "
        "r^2*a'^2)");
    CHECK_BELOW(std::hypot(run["r*cos(a) - 1"], run["r*sin(a) - 0.5"]), 1e-9);
  }

  void aJumpThatRepelsHoldsNothing() {
    CHECK_NEAR(Outcome(pushed("position: 0", "0.5 + sign(x')"), {.end = 2})["x"], 3, 1e-11);
  }

  void aBeltThatReversesLetsGo() {
    for (const double tolerance : {1e-4, 1e-11}) {
      const Outcome run(pushed("velocity: 1", "-2*sign(x' - if(t < 1, 1, -1))"),
                        {.end = 3, .tolerance = tolerance});
      CHECK_BELOW(std::hypot(run["x"], run["x' + 1"]), 1e-8);
    }
  }

  void aRailRubsByTheSizeOfItsLoad() {
    const Outcome run(R"(
gravity: [0, 6, -8]
bodies: {b: {mass: 1, inertia: 1}}
joints: {r: {type: prismatic, between: [ground, b], axis: x, rate: 3, effort: -0.2*sqrt(r.fy^2 + r.fz^2)*sign(r.rate)}})");
    CHECK_NEAR(run["b.x"], 2.25, 1e-10);
  }

  void manyBlocksRestAndOneIsTornLoose() {
    const Outcome run(R"(
coordinates: {"x[i=1..60]": 0}
kinetic: sum(i=1..60, x[i]'^2)/2
dissipation: sum(i=1..60, abs(x[i]'))
forces: {"x[i=1..60]": t*i/60})",
                      {.end = 1.01, .sample = 0.5});
    CHECK_NEAR(run["x[60]"], 1e-6 / 6, 1e-14);
    CHECK_NEAR(run["x[59]"], 0, 1e-16);
  }

  void twoFrictionsOnOneFreedomShareTheLoad() {
    const Outcome run(R"(
planar: true
bodies: {a: {mass: 1, inertia: 1}, b: {mass: 1, inertia: 1, position: [1, 0]}}
joints:
  ja: {type: revolute, between: [ground, a], at: [0, 0], rate: 1, effort: 0.15 - 0.3*sign(ja.rate)}
  jb: {type: revolute, between: [ground, b], at: [1, 0], effort: -0.125*sign(jb.rate)}
  g: {type: gear, between: [ja, jb], ratio: -2})",
                      {.end = 20});
    CHECK_NEAR(run["ja.angle"], 6.25, 1e-9);
    // Of least norm: the torques are as 1 to -2.
    CHECK_BELOW(std::hypot(run["ja.effort - 0.12"], run["jb.effort - 0.06"]), 1e-10);
  }

  void aStuckHingeReportsTheTorqueOfStatics() {
    const Outcome run(R"(
planar: true
gravity: [0, -9.81]
bodies: {arm: {mass: 1, shape: {rod: {from: [0, 0], to: [1, 0]}}}}
joints: {h: {type: revolute, between: [ground, arm], at: [0, 0], effort: -20*sign(h.rate)}})");
    CHECK_BELOW(std::hypot(run["h.angle"], run["h.effort - 4.905"], run["h.tz - 4.905"]), 1e-11);
  }

  void frictionMayComeFromAReaction() {
    const Outcome rail(R"(
planar: true
gravity: [0, -9.81]
bodies: {b: {mass: 1, inertia: 1}}
joints: {r: {type: prismatic, between: [ground, b], axis: x, rate: 3, effort: -0.3*abs(r.fy)*sign(r.rate)}})");
    CHECK_NEAR(rail["r.distance"], 4.5 / (0.3 * gravity), 1e-10);
    // On a rough circle without gravity the speed falls as exp(-μ angle).
    for (const Method method : {Method::Spark, Method::Gauss}) {
      const Outcome wire(R"(
coordinates: {x: 1, y: {velocity: 1}}
definitions: {drag: -0.2*abs(lambda(w))*sign(x*y' - y*x')}
kinetic: (x'^2 + y'^2)/2
forces: {x: -y*drag, y: x*drag}
constraints: {holonomic: {w: sqrt(x^2 + y^2) = 1}})",
                         {.end = 5, .method = method});
      CHECK_BELOW(std::hypot(wire["x - cos(5*log(2))"], wire["lambda(w) - 1/4"], wire["drift_position"]),
                  1e-10);
    }
  }

  void aStopAtRestFiresOnTime() {
    for (const char* direction : {"falling", "any"}) {
      const Outcome run(block(
          "velocity: 5",
          fmt::format("dissipation: 2*abs(x')\nevents: {{halt: {{when: x', direction: {}}}}}", direction)));
      CHECK_BELOW(run.missOf("halt", {2.5}), 1e-10);
    }
  }

  void aMotionThatSettlesOnAKinkEnds() {
    const Outcome spring(
        block("position: 0.1",
              "potential: 50*x^2 + 2*abs(x)\ndissipation: 2*x'^2\nforces: {x: \"max(0, t - 20)\"}"),
        {.end = 21.9, .tolerance = 1e-5});
    CHECK_BELOW(std::hypot(spring["x"], spring["x'"]), 1e-12);
    CHECK_NEAR(Outcome(block("position: 0", "potential: 2*abs(x)\nforces: {x: t}"), {.end = 3})["x"], 1.0 / 6,
               1e-9);
    CHECK_NEAR(Outcome(block("velocity: 1", "dissipation: abs(x')^1.5/1.5"))["x"], 2.0 / 3, 1e-9);
  }

  void jumpsGiveTheirImpulseOrAMessage() {
    const std::string trolley =
        "coordinates: {x: 0, y: 0}\nkinetic: (x'^2 + (x' + y')^2)/2\nconstraints: {holonomic: {drive: \"x = ";
    for (const std::optional<double> step : {std::optional<double>(), std::optional(0.3)}) {
      const Outcome corner(trolley + "max(0, t - 0.5)\"}}", {.end = 1, .step = step});
      CHECK_BELOW(std::hypot(corner["x' - 1"], corner["y + 0.5"], corner["energy_error"]), 1e-8);
    }
    CHECK_MENTIONS(failureOf(trolley + "if(t > 1, 1, 0)\"}}", Failure::Numerics), "t = 1: 'drive' jumps");
    CHECK_MENTIONS(
        Outcome(block("position: -1, velocity: 1", "potential: if(abs(x) < 0.5, 100, 0)")).warning(),
        "energy jumps where the motion passes at t = 0.5");
    CHECK_MENTIONS(Outcome(pushed("position: 0", "der(if(t > 1, 0.1, 0)) - x'")).warning(),
                   "der() jumps at t = 1");
    const Outcome bend(
        "coordinates: {x: {velocity: 1}, y: 0}\nkinetic: x'^2 + y'^2\nconstraints: {holonomic: {wire: 'y = "
        "max(0, x - 1)'}}",
        {.step = 0.3});
    CHECK_MENTIONS(bend.warning(), "'wire' has a corner where the motion passes");
    const Outcome smooth(
        block("velocity: 1", "potential: if(x > 0.3, 1 - cos(x - 0.3), 0) + if(x < -1, -x - 1, 0)"));
    QCOMPARE(smooth.warning(), std::string("no warning"));
  }

  // Garcia, Chatterjee, Ruina and Coleman, "The simplest walking model".
  void aWalkerChangesLegs() {
    const Outcome run(R"(
coordinates: {a: {position: 0.2, velocity: -0.2}, b: {position: 0.4, velocity: -0.2*(1 - cos(0.4))}}
kinetic: (a'^2 + b'^2)/2
forces: {a: sin(a - 0.009), b: sin(a - 0.009) + (a'^2 - cos(a - 0.009))*sin(b)}
events:
  heel:
    when: b - 2*a
    if: a < -0.1
    set: {a: -a, b: -2*a, der(a): cos(2*a)*a', der(b): cos(2*a)*(1 - cos(2*a))*a'})",
                      {.end = 18});
    CHECK_BELOW(run.missOf("heel", {3.843749761042, 7.770087572859, 11.64360233122, 15.51486732674}), 1e-8);
    CHECK_NEAR(run["dissipated"], 0.01416301656824, 1e-9);
    QVERIFY(run.summary.events[0].frame.position[0] > 0);
  }

  void aBallOfResetsDoesNotFallThroughTheFloor() {
    const std::string ball = block(
        "position: 1", "potential: 2*x\nevents: {hit: {when: x, direction: falling, set: {der(x): -x'/2}}}");
    CHECK_BELOW(Outcome(ball, {.end = 2.9}).missOf("hit", {1, 2, 2.5, 2.75, 2.875}), 1e-10);
    CHECK_MENTIONS(failureOf(ball, Failure::Numerics), "'hit' comes ever faster");
  }
};

QTEST_APPLESS_MAIN(TypedFrictionTest)
#include "typed_friction_test.moc"
