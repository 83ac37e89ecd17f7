// What `modes --equilibrium` finds, and what it says of it.

#include <fmt/format.h>

#include <numbers>
#include <random>

#include "tests/support/modes.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

std::string onLine(double start, const std::string& potential) {
  return fmt::format("coordinates: {{x: {}}}\nkinetic: x'^2/2\npotential: {}\n", start, potential);
}

std::string inPlane(double x, double y, const std::string& potential) {
  return fmt::format("coordinates: {{x: {}, y: {}}}\nkinetic: (x'^2 + y'^2)/2\npotential: {}\n", x, y,
                     potential);
}

double logUniform(std::mt19937& random, double least, double greatest) {
  return least * std::pow(greatest / least, std::ldexp(static_cast<double>(random()), -32));
}

}  // namespace

class RestsTest : public QObject {
  Q_OBJECT

private slots:
  void wellIsFoundFromAnyDistanceInAnyUnits() {
    struct Well {
      const char* shape;
      double rest, stiffness, farthest;
    };
    std::mt19937 random(1);
    for (const auto& [shape, rest, stiffness, farthest] :
         {Well{"4*(r^-12 - r^-6)", std::pow(2, 1.0 / 6), 72 / std::cbrt(2), 40},
          Well{"(1 - exp(1 - r))^2", 1, 2, 20}, Well{"1/(2*r^2) - 1/r", 1, 1, 1000},
          Well{"-exp(-(r - 1)^2)", 1, 2, 6}, Well{"tanh(r - 1)^2", 1, 2, 9},
          Well{"exp(-(r - 1)^2)", 1, -2, 6}}) {
      for (int trial = 0; trial < 12; ++trial) {
        const double length = logUniform(random, 1e-10, 1e10), depth = logUniform(random, 1e-20, 1e20);
        const std::string scene =
            onLine(length * logUniform(random, 0.4, farthest), fmt::format("{}*({})", depth, shape)) +
            fmt::format("definitions: {{r: x/{}}}", length);
        const Modes found = aboutRest(scene);
        CHECK_NEAR(found.base.position[0] / length, rest, 1e-13);
        CHECK_BELOW(relativeMiss(found, std::sqrt(Complex(-stiffness * depth)) / length), 1e-12);
        QVERIFY2(found.warnings.empty(), scene.c_str());
      }
    }
  }

  void fadingForceOrPoleIsNoRest() {
    for (const std::string potential :
         {"1/x", "-1/x", "exp(-x)", "tanh(x)", "atan(x)", "erf(x)", "log(x)", "x", "x - log(cosh(x))"}) {
      for (const double start : {0.3, 1.0, 4.0}) {
        CHECK_MENTIONS(refusal([&] { aboutRest(onLine(start, potential)); }), "no rest was found");
        CHECK_MENTIONS(refusal([&] { aboutRest(inPlane(start, 1, potential + " + 1e6*(y - 3)^2 + y")); }),
                       "no rest was found");
      }
    }
  }

  void forceThatNeverBalancesIsNoRest() {
    const char* const repellingPairs = R"(
      coordinates: {a: 0, b: 1, c: 3, d: 4}
      kinetic: (a'^2 + b'^2 + c'^2 + d'^2)/2
      potential: 1e4*((b - a - 1)^2 + (d - c - 1)^2) + 1/(c - b))";
    const char* const weakMotor = R"(
      coordinates: {x: 0, z: 0}
      kinetic: x'^2/2
      forces: {x: tanh(2 - x - x' + z) - 3}
      constraints: {nonholonomic: {sum: z' = 2 - x}})";
    for (const std::string& scene :
         {std::string(repellingPairs), std::string(weakMotor), onLine(0, "x^2/2 - 0.2/(1 - x)"),
          inPlane(0, 1, "x + y + (y - x - 1)^2")})
      CHECK_MENTIONS(refusal([&] { aboutRest(scene); }), "no rest");
  }

  void restIsFoundFromAfar() {
    for (const auto& [start, potential] : {std::pair(5000.0, "x - log(x)"), {1e6, "x^2/2 + x^4"}}) {
      const Modes found = aboutRest(onLine(start, potential));
      CHECK_BELOW(relativeMiss(found, {0, 1}), 1e-13);
      QCOMPARE(warningsOf(found), "");
    }
  }

  void unrelatedPartOfAnyScaleChangesNothing() {
    std::mt19937 random(5);
    for (int trial = 0; trial < 20; ++trial) {
      const double length = logUniform(random, 1e-11, 1e11), mass = logUniform(random, 1e-26, 1e26);
      const double rate = logUniform(random, 1e-7, 1e12);
      const auto scene = [&](double place) {
        return fmt::format(R"(
          parameters: {{l: {}, m: {}, w: {}}}
          coordinates: {{x: 0.6, y: -0.8, r: {}*l}}
          kinetic: (x'^2 + y'^2 + m*r'^2)/2
          potential: 4*y + m*w^2*l^2*(l^2/(2*r^2) - l/r)
          constraints: {{holonomic: {{rod: x^2 + y^2 = 1}}}})",
                           length, mass, rate, place);
      };
      const Modes found = aboutRest(scene(3));
      CHECK_BELOW(relativeMiss(found, {0, 2}) + relativeMiss(found, {0, rate}), 1e-12);
      CHECK_MENTIONS(refusal([&] { aboutStart(scene(1)); }), "neither a rest");
    }
  }

  void redundantLinkageRestsAsItsOtherFormulationDoes() {
    CHECK_BELOW(relativeMiss(aboutRest("bricard-bodies"), aboutRest("bricard").modes.at(0).eigenvalue),
                1e-12);
  }

  void restWithoutStiffnessIsSaidToDecideNothing() {
    for (const char* potential : {"x^3", "x^4", "(x - 2)^4", "x^10", "1 - cos(x) - x^2/2"}) {
      const Modes found = aboutRest(onLine(1, potential));
      QCOMPARE(zeros(found), 2);
      CHECK_MENTIONS(warningsOf(found), "do not tell whether the rest is stable");
    }
  }

  void stiffPartHidesNoInstabilityBesideIt() {
    std::mt19937 random(2);
    for (int trial = 0; trial < 20; ++trial) {
      const double k = logUniform(random, 1e6, 1e20);
      for (const int coupling : {0, 1}) {
        const Modes found =
            aboutRest(inPlane(0.3, 0.1, fmt::format("-x^2/2 + {}*y^2/2 + {}*x*y", k, coupling)));
        CHECK_BELOW(relativeMiss(found, std::sqrt(1 + coupling / (k + 1))), 1e-6);
        QCOMPARE(warningsOf(found), "");
      }
      const std::string beside = fmt::format(R"(
        coordinates: {{x: 0.6, y: 0.8, u: 1}}
        kinetic: (x'^2 + y'^2 + u'^2)/2
        potential: 4*y + {}*(u - 1)^2/2
        constraints: {{holonomic: {{rod: x^2 + y^2 = 1}}}})",
                                             k);
      CHECK_BELOW(relativeMiss(aboutRest(beside), 2), 1e-12);
      CHECK_MENTIONS(refusal([&] { aboutStart(beside); }), "neither a rest");
      CHECK_MENTIONS(refusal([&] { aboutStart(inPlane(0, 0, fmt::format("(2 + sin(t))*x^2 + {}*y^2", k))); }),
                     "neither a rest");
      const Modes bond = aboutRest(inPlane(1.5, 1, fmt::format("4*(x^-12 - x^-6) + {}*(y - 3)^2 + y", k)));
      CHECK_NEAR(bond.base.position[0], std::pow(2, 1.0 / 6), 1e-13);
    }
  }

  // Here the soft stiffness is added to the stiff one, and rounding can take it.
  void slowRateIsRightOrSaidToBeInDoubt() {
    std::mt19937 random(3);
    for (int trial = 0; trial < 40; ++trial) {
      const double k = logUniform(random, 1e6, 1e18);
      const Modes pair = aboutRest(inPlane(0.3, 0.3, fmt::format("-x^2/2 + {}*(x - y)^2/2", k)));
      const Modes upright = aboutRest(inPlane(0, 1, fmt::format("4*y + {}*(sqrt(x^2 + y^2) - 1)^2/2", k)));
      for (const auto& [found, rate] :
           {std::pair(pair, std::sqrt(0.5)), {upright, 2 / std::sqrt(1 - 4 / k)}}) {
        if (relativeMiss(found, rate) > 1e-5) CHECK_MENTIONS(warningsOf(found), "rounding");
        if (k < 1e10) QCOMPARE(warningsOf(found), "");
      }
    }
    const Modes found = aboutRest(inPlane(0, 1, "9.81*y + 1e15*(sqrt(x^2 + y^2) - 1)^2/2"));
    CHECK_BELOW(relativeMiss(found, std::sqrt(9.81)), 0.02);
  }

  void stiffSpringIsFollowedRoundItsValley() {
    for (const double k : {1e3, 1e6, 1e9}) {
      const Modes found = aboutRest(inPlane(0.8, -0.6, fmt::format("4*y + {}*(sqrt(x^2 + y^2) - 1)^2/2", k)));
      CHECK_BELOW(relativeMiss(found, {0, 2 / std::sqrt(1 + 4 / k)}), 1e-6);
    }
  }

  // θ'' = (rate² cos θ - g/R) sin θ - θ'/2
  void beadOnTheHoopIsJudgedInTurningAxes() {
    std::mt19937 random(4);
    for (int trial = 0; trial < 10; ++trial) {
      const double rate = logUniform(random, 1, 12);
      const std::vector<Override> values{{"rate", fmt::format("{}", rate)},
                                         {"release", trial % 2 ? "0" : "2"}};
      const Modes bottom = aboutRest("bead-on-rotating-hoop", values);
      CHECK_BELOW(relativeMiss(bottom, -0.25 + std::sqrt(Complex(0.0625 + rate * rate - 19.62))), 1e-10);
      CHECK_MENTIONS(warningsOf(bottom), "axes that turn about z");
    }
    CHECK_BELOW(relativeMiss(aboutRest("bead-on-rotating-hoop", {{"release", "60"}}),
                             {-0.25, std::sqrt(36 - 19.62 * 19.62 / 36 - 0.0625)}),
                1e-12);
    CHECK_BELOW(relativeMiss(aboutStart("bead-on-rotating-hoop", {{"release", "0"}}),
                             -0.25 + std::sqrt(0.0625 + 36 - 19.62)),
                1e-12);
  }

  void otherSpellingsOfTheHoopAgree() {
    const char* const angles = R"(
      coordinates: {a: 0.1, b: 0}
      kinetic: (a'^2 + sin(a)^2*b'^2 + b'^2)/2
      potential: -4*cos(a)
      constraints: {holonomic: {motor: b = 3*t}})";
    const char* const bodies = R"(
      gravity: [0, 0, -4]
      bodies:
        hoop: {mass: 1, inertia: [1, 2, 2.5]}
        bead: {mass: 1, inertia: [0.25, 0.25, 0.25], position: [sin(0.1), 0, -cos(0.1)]}
      joints:
        motor: {type: revolute, between: [ground, hoop], at: [0, 0, 0], axis: z, drive: 3*t}
        pin: {type: revolute, between: [hoop, bead], at: [0, 0, 0], axis: y})";
    CHECK_BELOW(relativeMiss(aboutRest(angles), std::sqrt(5)), 1e-12);
    CHECK_BELOW(relativeMiss(aboutRest(bodies), std::sqrt(5 / 1.25)), 1e-12);
  }

  void turningFieldIsJudgedInItsAxes() {
    // A saddle that turns at Ω holds a ball: the frequencies are √(Ω² ± 1).
    const std::string saddle = "((x^2 - y^2)*cos(4*t) + 2*x*y*sin(4*t))/2";
    for (const std::string& scene :
         {inPlane(0, 0, saddle),
          "coordinates: {x: 0, y: 0}\nhamiltonian: (mom(x)^2 + mom(y)^2)/2 + " + saddle}) {
      const Modes found = aboutRest(scene);
      CHECK_BELOW(relativeMiss(found, {0, std::sqrt(3)}) + relativeMiss(found, {0, std::sqrt(5)}), 1e-12);
    }
    // Above its critical speed an unbalanced rotor whirls opposite the unbalance.
    const Modes rotor = aboutRest(inPlane(0, 0, "2*(x^2 + y^2)") + "forces: {x: cos(3*t), y: sin(3*t)}");
    CHECK_NEAR(rotor.base.position[0], 1.0 / (4 - 9), 1e-14);
    CHECK_BELOW(relativeMiss(rotor, {0, 1}) + relativeMiss(rotor, {0, 5}), 1e-12);
  }

  void shakenRestIsNotJudged() {
    CHECK_MENTIONS(warningsOf(aboutRest(onLine(3, "-(9.81 + 200*cos(50*t))*cos(x)"))),
                   "stability cannot be judged");
    const std::string still = warningsOf(aboutRest("truck", {{"amplitude", "0"}}));
    QVERIFY2(still.find("stability") == std::string::npos, still.c_str());
  }

  // The gains place the poles: s³ + 6s² + 11s + 6 = (s + 1)(s + 2)(s + 3).
  void integratorBringsTheRestToItsTarget() {
    const auto controlled = [](const std::string& kinetic, const std::string& force, double target) {
      return fmt::format(
          "coordinates: {{x: 1, z: 0}}\nkinetic: {0}\nforces: {{x: {1} - 6*x' + 6*z}}\n"
          "definitions: {{error: {2} - x}}\nconstraints: {{nonholonomic: {{sum: z' = error}}}}",
          kinetic, force, target);
    };
    for (const char* kinetic : {"x'^2/2", "(x'^2 + z'^2)/2"}) {
      for (const auto& [force, target, held] :
           {std::tuple("11*error - 9", 2.0, 1.5),
            {"11*error", 0, 0},
            {"11*error - 10", 2, 10.0 / 6},
            {"10*error - 2*sin(x)", std::numbers::pi / 3, std::sqrt(3) / 6}}) {
        const Modes found = aboutRest(controlled(kinetic, force, target));
        CHECK_BELOW(distance(found.base.position, {target, held}), 1e-14);
        QCOMPARE(found.modes.size(), 3);
        CHECK_BELOW(relativeMiss(found, -1) + relativeMiss(found, -2) + relativeMiss(found, -3), 1e-12);
      }
    }
    CHECK_MENTIONS(
        refusal([] { aboutRest(inPlane(0, 0, "x^2") + "constraints: {nonholonomic: {belt: y' = 1}}"); }),
        "keep it moving");
  }
};

QTEST_APPLESS_MAIN(RestsTest)
#include "rests_test.moc"
