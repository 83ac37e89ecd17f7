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

std::string particle(const std::string& start, const std::string& rest) {
  return "coordinates: {x: {" + start + "}}\nkinetic: x'^2/2\n" + rest;
}

/// A parallelogram in the coordinates of its crank tips, which is singular when it lies flat.
std::string parallelogram(const std::string& angle, const std::string& rate, const std::string& rest) {
  return fmt::format(R"yaml(
parameters: {{a: {}, w: {}}}
coordinates:
  x1: {{position: cos(a), velocity: -w*sin(a)}}
  y1: {{position: sin(a), velocity: w*cos(a)}}
  x2: {{position: 2 + cos(a), velocity: -w*sin(a)}}
  y2: {{position: sin(a), velocity: w*cos(a)}}
kinetic: (x1'^2 + y1'^2 + x2'^2 + y2'^2)/2
constraints:
  holonomic:
    left: x1^2 + y1^2 = 1
    right: (x2 - 2)^2 + y2^2 = 1
    coupler: (x2 - x1)^2 + (y2 - y1)^2 = 4
{})yaml",
                     angle, rate, rest);
}

/// Point masses in space on a tree of rods, with springs, a skate blade and a mass that depends on position.
/// Lengths are multiples of L and masses of M; times are in units of T.
std::string randomMechanism(std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  const int count = 2 + static_cast<int>(random() % 3);
  std::vector<std::array<double, 3>> at(count + 1, {0, 0, 0});
  std::string coordinates, kinetic = "0", potential = "0", rods;
  for (int i = 1; i <= count; ++i) {
    const int parent = static_cast<int>(random() % i);
    const int other = static_cast<int>(random() % i);
    std::string span = "0", stretch = "0";
    double length = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const char name = "xyz"[axis];
      const double offset = uniform(random) + (axis == 0 ? 1.5 : 0);
      at[i][axis] = at[parent][axis] + offset;
      length += offset * offset;
      coordinates += fmt::format("  {}{}: {{position: {}*L, velocity: {}*L/T}}\n", name, i, at[i][axis],
                                 uniform(random));
      kinetic += fmt::format(" + M*(1 + 0.3*sin(x{1}/L))*{2}*{0}{1}'^2", name, i, 1 + uniform(random) / 2);
      span += fmt::format(" + ({0}{1} - {0}{2})^2", name, i, parent);
      stretch += fmt::format(" + ({0}{1} - {0}{2})^2", name, i, other);
    }
    potential += fmt::format(" + M/T^2*(L*z{} + {}*({}))", i, 0.3 + uniform(random) / 4, stretch);
    rods += fmt::format("    rod{}: {} = {}*L^2\n", i, span, length);
  }
  return fmt::format(
      "parameters: {{L: 1, M: 1, T: 1}}\ndefinitions: {{x0: 0, y0: 0, z0: 0}}\ncoordinates:\n{0}kinetic: "
      "{1}\n"
      "potential: {2}\nconstraints:\n  holonomic:\n{3}  nonholonomic:\n    blade: y{4}' = "
      "0.3*sin(x1/L)*z1'\n",
      coordinates, kinetic, potential, rods, count);
}

}  // namespace

class RobustnessTest : public QObject {
  Q_OBJECT

private slots:
  void aStartIsMovedToTheNearestState() {
    const SystemPointer system = typed(R"(
coordinates: {x: {position: 3, velocity: 1}, y: {position: 4}}
kinetic: (x'^2 + 4*y'^2)/2
constraints: {holonomic: {rod: x^2 + y^2 = 1}}
)");
    const Start start = findStart(*system, {}, 0);
    const double x = start.frame.position[0];
    const double y = start.frame.position[1];
    const auto& v = start.frame.velocity;
    CHECK_NEAR(std::hypot(x, y), 1, 1e-15);
    QVERIFY(x > 0 && y > 0);
    // Each move, times the mass matrix, is along the normal.
    CHECK_NEAR((x - 3) * y - 4 * (y - 4) * x, 0, 1e-10);
    CHECK_NEAR((v[0] - 1) * y - 4 * v[1] * x, 0, 1e-12);
    QCOMPARE(start.corrections.size(), std::size_t{3});
    CHECK_MENTIONS(start.warnings.at(0), "x from 3 to 0.2236");
  }

  void aHeldCoordinateStaysAsTyped() {
    for (const std::string energy :
         {"kinetic: (x'^2 + y'^2)/2", "hamiltonian: mom(x)^2 + mom(y)^2 + mom(x)*mom(y)"}) {
      const SystemPointer system =
          typed("coordinates: {x: {position: 0.6, velocity: 2, hold: true}, y: {position: 1}}\n" + energy +
                "\nconstraints: {holonomic: {rod: x^2 + y^2 = 1}}");
      CHECK_BELOW(distance(findStart(*system, {}, 0).frame, {0, {0.6, 0.8}, {2, -1.5}}), 1e-14);
    }
  }

  void aStraightChainBucklesToReach() {
    const SystemPointer system = typed(R"(
coordinates: {x: {position: 0.8}, y: {position: 0}}
kinetic: (x'^2 + y'^2)/2
constraints: {holonomic: {a: x^2 + y^2 = 1, b: (x - 1.6)^2 + y^2 = 1}}
)");
    CHECK_NEAR(std::abs(findStart(*system, {}, 0).frame.position[1]), 0.6, 1e-14);
  }

  void impossibleStartsAreRefusedByName() {
    const std::string plane = "coordinates: {x: {position: 1}, y: {position: 1}, z: {position: 1}}\n";
    const std::string message = failureOf(plane + R"(kinetic: x'^2 + y'^2 + z'^2
constraints: {holonomic: {near: x^2 + y^2 = 1, fine: z = 2, far: (x - 5)^2 + y^2 = 1}})",
                                          Failure::Input);
    CHECK_MENTIONS(message, "'near'");
    CHECK_MENTIONS(message, "'far'");
    QVERIFY(message.find("'fine'") == std::string::npos);
    CHECK_MENTIONS(
        failureOf(plane + "kinetic: x'^2 + y'^2\nconstraints: {holonomic: {c: x = y}}", Failure::Input),
        "motion of 'z' that has no inertia");
    CHECK_MENTIONS(failureOf(plane + "kinetic: x'^2 + y'^2 - z'^2", Failure::Input),
                   "negative kinetic energy");
    CHECK_MENTIONS(failureOf(particle("position: -1", "potential: sqrt(x)"), Failure::Input),
                   "force on 'x' has no value");
  }

  // A massless crank angle and a massless wheel, against the same mechanisms without them.
  void masslessPartsChangeNothing() {
    const SystemPointer angle = typed(R"(
coordinates: {x: {position: 1}, y: {position: 0}, a: {position: pi/2}}
kinetic: (x'^2 + y'^2)/2
potential: -y
constraints: {holonomic: {cx: x = sin(a), cy: y = cos(a)}}
)");
    const SystemPointer wheel = typed(R"(
coordinates: {x: {position: 1}, a: {position: 0}}
kinetic: x'^2/2
potential: x^2/2
constraints: {nonholonomic: {roll: x' = 0.5*a'}}
)");
    const Frame pendulum = lastFrame(builtIn("pendulum"), {.tolerance = 1e-12});
    for (const Method method : {Method::Spark, Method::Emprk, Method::Gauss, Method::Radau}) {
      const Frame last = lastFrame(angle, {.method = method});
      CHECK_BELOW(distance(pendulum.position, last.position), 1e-10);
      CHECK_NEAR(last.multiplier[0], pendulum.multiplier[0] * pendulum.position[0], 1e-9);
      CHECK_BELOW(
          distance(lastFrame(wheel, {.method = method}).position, {std::cos(10), 2 * std::cos(10) - 2}),
          1e-10);
    }
  }

  void redundantConstraintsShareTheLoad() {
    const SystemPointer system = typed(R"(
coordinates: {x: {position: 1}, y: {position: 0}}
kinetic: (x'^2 + y'^2)/2
potential: -y
constraints:
  holonomic: {rod: (x^2 + y^2 - 1)/2, twin: x^2 + y^2 - 1}
  nonholonomic: {again: x*x' + y*y'}
)");
    const Frame single = lastFrame(builtIn("pendulum"), {.tolerance = 1e-12});
    for (const Method method : {Method::Spark, Method::Emprk, Method::Gauss, Method::Radau}) {
      Simulation run(system, {.method = method});
      QCOMPARE(run.start().redundant.size(), std::size_t{2});
      QCOMPARE(run.start().positionFreedoms, 1);
      const Frame& last = run.finish();
      const double share = single.multiplier[0] / 6;
      CHECK_BELOW(distance(last, single), 1e-10);
      CHECK_BELOW(distance(last.multiplier, {share, 2 * share, share}), 1e-9);
      CHECK_BELOW(run.summary().maxDriftPosition, 1e-15);
    }
  }

  // Free of forces it turns steadily, and these steps end exactly where it lies flat.
  void stepsThatWouldEndOnASingularPosePassIt() {
    const SystemPointer system = typed(parallelogram("pi/2", "2*pi", ""));
    for (const Method method : {Method::Spark, Method::Gauss, Method::Radau}) {
      for (const int stages : {2, 3, 4}) {
        for (const double step : {0.01, 0.25 / 24.5}) {
          Simulation run(system, {.end = 2.1, .method = method, .stages = stages, .step = step});
          while (const Frame* row = run.nextRow()) {
            const double angle = pi / 2 + 2 * pi * row->time;
            const std::vector exact{std::cos(angle), std::sin(angle), 2 + std::cos(angle), std::sin(angle)};
            CHECK_BELOW(distance(row->position, exact), stages == 2 ? 1e-3 : 1e-6);
          }
        }
      }
    }
  }

  void aSingularStartNeedsAVelocity() {
    const SystemPointer reduced =
        typed("coordinates: {a: {position: 0, velocity: 1}}\nkinetic: a'^2\npotential: 2*sin(a)");
    const double angle = lastFrame(reduced, {.end = 3}).position[0];
    const Frame last = lastFrame(typed(parallelogram("0", "1", "potential: y1 + y2")), {.end = 3});
    CHECK_BELOW(
        distance(last.position, {std::cos(angle), std::sin(angle), 2 + std::cos(angle), std::sin(angle)}),
        1e-7);
    CHECK_MENTIONS(failureOf(parallelogram("0", "0", "potential: y1 + 2*y2"), Failure::Numerics),
                   "not unique");
  }

  void failuresGiveTheirTimeAndCause() {
    const auto failure = [](const std::string& text) { return failureOf(text, Failure::Numerics); };
    // x = 1/(1 - t), and a fall from rest into a centre of attraction, which takes π/√8.
    CHECK_MENTIONS(failure(particle("position: 1, velocity: 1", "potential: -x^4/2")),
                   "t = 1: the motion blows up");
    CHECK_MENTIONS(failure(particle("position: 1", "potential: -1/x")),
                   "t = 1.110720735: the motion blows up");
    CHECK_MENTIONS(failure(particle("position: 1, velocity: -1", "potential: 0.01*x^1.5")), "have no value");
    CHECK_MENTIONS(failure(parallelogram("1", "3", "simulation: {method: spark, step: 5}")),
                   "does not converge");
    const std::string pair = "coordinates: {a: {position: 0}, b: {position: 0}}\nkinetic: a'^2 + b'^2\n";
    CHECK_MENTIONS(failure(pair + "constraints: {holonomic: {drive: a = t, link: sin(b) = 2*sin(a)}}"),
                   "t = 0.5235987756: the mechanism has reached a singular pose");
    CHECK_MENTIONS(failure(pair + "constraints: {holonomic: {one: a = t, other: a = sin(t)}}"),
                   "contradicts");
    CHECK_MENTIONS(failure("coordinates: {x: {velocity: 1}}\nkinetic: if(x > 1, 2, 1)*x'^2"),
                   "t = 1: no step gets past a kink");
    const std::string puck =
        "coordinates: {x: {velocity: 3}, y: {velocity: 4}}\nkinetic: (x'^2 + y'^2)/2\n"
        "dissipation: sqrt(x'^2 + y'^2";
    CHECK_BELOW(distance(lastFrame(typed(puck + ")"), {}).position, {7.5, 10}), 1e-8);
    CHECK_BELOW(distance(lastFrame(typed(puck + " + 1e-12)"), {}).position, {7.5, 10}), 1e-8);
  }

  void aStepFarTooLongIsNotTrustedQuietly() {
    Simulation run(builtIn("pendulum"), {.end = 20, .method = Method::Euler, .step = 0.1});
    run.finish();
    CHECK_MENTIONS(run.summary().warnings.at(0), "energy error");
  }

  void aStepInThePotentialIsNotCrossedQuietly() {
    Simulation run(typed(particle("velocity: 1", "potential: if(x > 1, 10, 0)")), {});
    run.finish();
    CHECK_MENTIONS(run.summary().warnings.at(0), "a jump exerts no force");
  }

  void kinksKeepTheAccuracy() {
    for (const Method method : {Method::Auto, Method::Gauss, Method::Radau}) {
      const auto end = [&](const std::string& text, double time) {
        Simulation run(typed(text), {.end = time, .method = method});
        const double position = run.finish().position[0];
        return run.summary().steps < 1000 ? position : NAN;
      };
      // Periods of 4, and of a fall of √2 each way with half a swing on the wall between.
      CHECK_NEAR(end(particle("position: 0.5", "potential: abs(x)"), 40.5), 0.375, 1e-9);
      const double bounce =
          2 * std::numbers::sqrt2 + (pi + 2 * std::atan(1 / (100 * std::numbers::sqrt2))) / 100;
      CHECK_NEAR(end(particle("position: 1", "potential: x + 5000*min(0, x)^2"), 5 * bounce + 1), 0.5, 1e-9);
      CHECK_NEAR(end(particle("position: 0", "forces: {x: 'if(t < 1/3, 0, 2)'}"), 3), 64.0 / 9, 1e-11);
    }
  }

  void dryFrictionSticksAndLetsGo() {
    for (const Method method : {Method::Auto, Method::Radau}) {
      // Each half swing loses 0.2, until the spring is too weak.
      const Frame stuck =
          lastFrame(typed(particle("position: 1.05", "potential: x^2/2\nforces: {x: -0.1*sign(x')}")),
                    {.end = 30, .method = method});
      CHECK_BELOW(distance(stuck, {0, {-0.05}, {0}}), 1e-10);
      CHECK_NEAR(stuck.energyError, 0, 1e-11);
      const Frame pulled = lastFrame(typed(particle("position: 0", "dissipation: abs(x')\nforces: {x: t}")),
                                     {.end = 3, .method = method});
      CHECK_BELOW(distance(pulled, {0, {4.0 / 3}, {2}}), 1e-10);
      // A block dropped on a sled: they share its momentum, and move together from t = 2/3.
      const Frame shared = lastFrame(typed(R"(
coordinates: {a: {position: 0, velocity: 1}, b: {position: 0}}
kinetic: a'^2/2 + b'^2
forces: {a: -sign(a' - b'), b: -sign(b' - a')}
)"),
                                     {.end = 2, .method = method});
      CHECK_BELOW(distance(shared, {0, {8.0 / 9, 5.0 / 9}, {1.0 / 3, 1.0 / 3}}), 1e-10);
    }
  }

  void stiffnessIsNoticedAndRestIsNot() {
    // x'' + (1e6 + 1) x' + 1e6 x = 0, on its slow solution e^-t.
    Simulation stiff(
        typed(particle("position: 1, velocity: -1", "potential: 5e5*x^2\ndissipation: 500000.5*x'^2")), {});
    CHECK_NEAR(stiff.finish().position[0], std::exp(-10), 1e-10);
    QCOMPARE(stiff.summary().method, Method::Radau);
    CHECK_BELOW(static_cast<double>(stiff.summary().steps), 300);
    Simulation rest(builtIn("truck", {{"amplitude", "0"}}), {});
    CHECK_BELOW(distance(rest.finish(), rest.start().frame), 1e-9);
    // So soon after a start from rest, the velocities are little more than the rounding of positions over a
    // step.
    Simulation brief(builtIn("chain", {{"N", "100"}}), {.end = 1e-6});
    CHECK_NEAR(brief.finish().velocity[99], -9.81e-6 * std::sin(0.3) * std::cos(0.3), 1e-9);
    CHECK_BELOW(static_cast<double>(brief.summary().steps), 20);
  }

  // A pendulum on a spring so stiff that it is a rod.
  void aStiffVibrationStaysAtRest() {
    const SystemPointer system = typed(R"(
coordinates: {x: {position: 1}, y: {position: 0}}
kinetic: (x'^2 + y'^2)/2
potential: 1e10*(sqrt(x^2 + y^2) - 1)^2 - y
)");
    const Frame rod = lastFrame(builtIn("pendulum"), {.end = 3});
    for (const Settings& settings : {Settings{.end = 3}, Settings{.end = 3, .method = Method::Radau},
                                     Settings{.end = 3, .method = Method::Radau, .step = 0.002}}) {
      Simulation run(system, settings);
      CHECK_BELOW(distance(run.finish().position, rod.position), 1e-8);
      CHECK_BELOW(static_cast<double>(run.summary().steps), 3000);
    }
  }

  // Van der Pol's oscillator with μ = 1000 creeps a million times more slowly than it jumps.
  void aPastBurstDoesNotLoosenTheTolerance() {
    const SystemPointer system =
        typed(particle("position: 2", "potential: x^2/2\nforces: {x: 1000*(1 - x^2)*x'}"));
    CHECK_NEAR(lastFrame(system, {.end = 3000, .tolerance = 1e-5}).position[0],
               lastFrame(system, {.end = 3000, .tolerance = 1e-12}).position[0], 1e-5);
  }

  // Each lasts a hundredth of a step or less.
  void briefContactsAndCrossingsAreSeen() {
    const std::string start = "position: 0, velocity: 1";
    Simulation run(typed(particle(start, "potential: x^2/2\nevents: {peak: {when: x - 0.99999}}")),
                   {.end = 3});
    run.finish();
    QCOMPARE(run.summary().events.size(), std::size_t{2});
    CHECK_NEAR(run.summary().events[0].frame.time, std::asin(0.99999), 1e-9);
    const SystemPointer wall = typed(particle(start, "potential: x^2/2 + 1e6*max(0, x - 0.99999)^2"));
    const Frame fine = lastFrame(wall, {.end = 3, .stages = 4, .step = 2e-5});
    QVERIFY(std::abs(fine.position[0] - std::sin(3)) > 1e-3);
    Simulation coarse(wall, {.end = 300, .sample = 3});
    coarse.nextRow();
    CHECK_BELOW(distance(*coarse.nextRow(), fine), 1e-6);
  }

  // Free motion takes the longest steps, whatever the conditions do meanwhile.
  void conditionsFasterThanTheMotionAreFollowed() {
    std::mt19937 random(5);
    for (int trial = 0; trial < 20; ++trial) {
      // The first few fit a whole number of times between even samples of a step.
      const double rate = trial < 4 ? 2 * pi * 70 * (trial + 1)
                                    : std::pow(10, std::uniform_real_distribution<double>(1, 3)(random));
      const std::string wheel = fmt::format("position: 0.5, velocity: {}", rate);
      Simulation turns(
          typed(particle(
              wheel, "events: {turn: {when: sin(x)}, cusp: {when: abs(sin(x)) - 0.999, direction: rising}}")),
          {});
      turns.finish();
      const auto countOf = [&](const char* name) {
        return static_cast<double>(std::ranges::count(turns.summary().events, name, &EventRecord::name));
      };
      QCOMPARE(countOf("turn"), std::floor((0.5 + 10 * rate) / pi));
      QCOMPARE(countOf("cusp"), std::floor((0.5 + 10 * rate - std::asin(0.999)) / pi) + 1);

      const double periods = std::floor(10 * rate / (2 * pi));
      const std::string pulses = fmt::format("forces: {{x: 'if(sin({}*t) > 0.9995, 1, 0)'}}", rate);
      CHECK_NEAR(
          lastFrame(typed(particle("position: 0", pulses)), {.end = periods * 2 * pi / rate}).velocity[0],
          periods * 2 * std::acos(0.9995) / rate, 1e-9);
    }
  }

  void aConditionThatJumpsIsLocatedOnItsJump() {
    for (const char* condition : {"abs(x - pi/2)/(x - pi/2)", "sign(x - pi/2)", "if(x < pi/2, 1, -3)"}) {
      const std::string event = fmt::format("events: {{jump: {{when: '{}', action: stop}}}}", condition);
      CHECK_NEAR(lastFrame(typed(particle("position: 0.1, velocity: 1", event)), {}).position[0], pi / 2,
                 1e-13);
    }
  }

  void eventsAreLocatedToTheRunsAccuracy() {
    const SystemPointer system = typed(particle("position: 1", R"(potential: x^2/2
events:
  zero: {when: x}
  top: {when: x', direction: falling}
  last: {when: t - 9.5, action: stop}
)"));
    for (const Settings& settings : {Settings{.tolerance = 1e-10}, Settings{.stages = 4, .step = 0.3}}) {
      Simulation run(system, settings);
      Frame last;
      while (const Frame* row = run.nextRow()) {
        QVERIFY(row->time > last.time || last.position.empty());
        last = *row;
      }
      CHECK_NEAR(last.time, 9.5, 1e-13);
      CHECK_NEAR(last.position[0], std::cos(9.5), 1e-10);
      const std::vector<std::pair<std::string, double>> expected{
          {"zero", pi / 2}, {"zero", 3 * pi / 2}, {"top", 2 * pi}, {"zero", 5 * pi / 2}, {"last", 9.5}};
      QCOMPARE(run.summary().events.size(), expected.size());
      for (std::size_t i = 0; i < expected.size(); ++i) {
        QCOMPARE(run.summary().events[i].name, expected[i].first);
        CHECK_NEAR(run.summary().events[i].frame.time, expected[i].second, 1e-10);
      }
    }
  }

  void randomMechanismsKeepTheirLaws() {
    std::mt19937 random(7);
    for (int trial = 0; trial < 12; ++trial) {
      const std::string text = randomMechanism(random);
      const SystemPointer system = typed(text);
      const Method method = std::array{Method::Auto, Method::Emprk, Method::Gauss, Method::Radau}[trial % 4];
      const Settings settings{.end = 2, .method = method, .tolerance = 1e-10};
      Simulation run(system, settings);
      const Frame last = run.finish();
      CHECK_BELOW(run.summary().maxDriftPosition + run.summary().maxDriftVelocity, 1e-13);
      CHECK_BELOW(run.summary().maxEnergyError, 1e-10);

      Frame back = last;
      back.time = 0;
      for (double& velocity : back.velocity) velocity = -velocity;
      CHECK_BELOW(
          distance(Simulation(system, settings, {}, back).finish().position, run.start().frame.position),
          1e-9);

      const auto unit = [&] { return std::pow(10.0, 6.0 * (static_cast<int>(random() % 3) - 1)); };
      const double length = unit();
      const double time = unit();
      Settings scaled = settings;
      scaled.end *= time;
      Simulation other(system, scaled, {length, unit(), time});
      std::vector<double> position = other.finish().position;
      for (double& value : position) value /= length;
      CHECK_BELOW(distance(position, last.position), 1e-9);
      CHECK_NEAR(static_cast<double>(other.summary().steps), static_cast<double>(run.summary().steps), 2);
    }
  }
};

QTEST_APPLESS_MAIN(RobustnessTest)
#include "robustness_test.moc"
