// Smooth laws that the chain rule turns into 0/0 at a speed or distance of 0, and singular ones that must not
// pass for them.

#include <fmt/format.h>

#include <numbers>
#include <random>

#include "mechanics/bvp/boundary_scene.h"
#include "tests/support/modes.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

/// A unit mass at rest at (a, b). r is its distance from there, and v its speed.
std::string particle(const std::string& laws, double a = 0, double b = 0) {
  return fmt::format(R"(parameters: {{n: 2, L: 0, a: {}, b: {}}}
coordinates: {{x: a, y: b}}
definitions: {{r: sqrt((x - a)^2 + (y - b)^2), v: sqrt(x'^2 + y'^2)}}
kinetic: v^2/2
{})",
                     a, b, laws);
}

std::string body(const std::string& spring, const std::string& more = "") {
  return "planar: true\nbodies: {b: {mass: 1, inertia: 1}}\n"
         "springs: {s: {between: [ground, b], at: [[0, 0], [0, 0]], " +
         spring + "}}\n" + more;
}

/// The worst over the methods, in the second coordinate at t = 1.
double errorAtOne(const std::string& scene, double expected) {
  const SystemPointer system = typed(scene);
  double worst = 0;
  const auto include = [&](const Settings& settings) {
    const double error = std::abs(lastFrame(system, settings).position[1] - expected);
    worst = error <= worst ? worst : error;
  };
  include({.end = 1, .tolerance = 1e-10});
  include({.end = 1, .method = Method::Rk4, .step = 0.005});
  for (const Method method : {Method::Spark, Method::Emprk, Method::Gauss, Method::Radau}) {
    include({.end = 1, .method = method, .tolerance = 1e-10});
    include({.end = 1, .method = method, .stages = 3, .step = 0.02});
  }
  // Euler's method is of first order, so two runs extrapolate.
  const auto euler = [&](double step) {
    return lastFrame(system, {.end = 1, .method = Method::Euler, .step = step}).position[1];
  };
  return std::max(worst, std::abs(2 * euler(2e-5) - euler(4e-5) - expected));
}

const double fallWithDrag = -std::log(std::cosh(1));

}  // namespace

class AtZeroTest : public QObject {
  Q_OBJECT

private slots:
  void dragStartsFromRestInAnySpelling() {
    for (const std::string drag :
         {"dissipation: v^3/3", "dissipation: (x'^2 + y'^2)^1.5/3", "dissipation: v^(n + 1)/(n + 1)",
          "forces: {x: -v*x', y: -v*y'}", "forces: {x: -v^2*(x'/v), y: -v^2*(y'/v)}",
          "forces: {y: -y'^3/abs(y')}", "forces: {y: -abs(y')^(n - 1)*y'}"}) {
      CHECK_BELOW(errorAtOne(particle("potential: y\n" + drag), fallWithDrag), 1e-8);
      const Modes found = aboutStart(particle("potential: 2*r^2\n" + drag));
      CHECK_BELOW(miss(found, {0, 2}), 1e-14);
      QCOMPARE(warningsOf(found), "");
    }
    CHECK_BELOW(errorAtOne("planar: true\ngravity: [0, -1]\nbodies: {b: {mass: 1, inertia: 1}}\n"
                           "dissipation: sqrt(b.vx^2 + b.vy^2)^3/3",
                           fallWithDrag),
                1e-8);
  }

  void frictionMayShareItsSpeedWithTheKineticEnergy() {
    for (const auto& [load, fall] : {std::pair("0.5", 0.0), {"3", -1.0}}) {
      const SystemPointer system =
          typed(particle(fmt::format("potential: {}*y\nforces: {{x: -x'/v, y: -y'/v}}", load)));
      CHECK_NEAR(lastFrame(system, {.end = 1}).position[1], fall, 1e-10);
    }
  }

  void springOfNoLengthPulls() {
    for (const std::string spring : {"2*r^2", "2*(r - L)^2", "2*r^n", "2*(x^2 + y^2)^(n/2)", "2*abs(y)^n"})
      CHECK_BELOW(errorAtOne(particle("potential: 4*y + " + spring), std::cos(2) - 1), 1e-8);
    CHECK_BELOW(errorAtOne(body("stiffness: 4", "gravity: [0, -4]"), std::cos(2) - 1), 1e-8);
  }

  void powerWithAParameterStartsAtZero() {
    for (const auto& [exponent, load, stiffness] :
         {std::tuple("n - 2", 1, 2), {"n - 1", 2, 2}, {"n", 1, 4}}) {
      CHECK_BELOW(errorAtOne(particle(fmt::format("potential: y^({}) + y^2 + y", exponent)),
                             load * (std::cos(std::sqrt(stiffness)) - 1) / stiffness),
                  1e-8);
    }
  }

  // The load is that for which y = t⁴.
  void infiniteSlopeDoesNotStopNewtonsMethod() {
    const SystemPointer system = typed(particle("forces: {y: 13*t^2 - sign(y)*sqrt(abs(y))}"));
    for (const Method method : {Method::Spark, Method::Gauss, Method::Radau})
      CHECK_NEAR(lastFrame(system, {.end = 1, .method = method, .tolerance = 1e-10}).position[1], 1, 1e-8);
  }

  // Each potential is 2r² and terms of higher order, about a random centre.
  void stiffnessAtZeroIsTheLimit() {
    std::mt19937 random(1);
    for (const std::string potential :
         {"2*r^2 + r^3", "2*(r - L)^2", "2*r^n", "2*(1 - exp(-r))^2", "4*(1 - cos(r))", "4*log(cosh(r))",
          "2*asin(r)^2", "2*atan(r)^2", "pi/2*erf(r)^2", "2*r*tan(r)", "2*abs(x - a)^n + 2*abs(y - b)^2",
          "2*r^2 + max(0, x - a)^2.5", "-12*sinh(r)/r + 4*r^2"}) {
      for (const double spread : {0.0, 1e-9}) {
        const double a = spread * static_cast<double>(random()), b = -spread * static_cast<double>(random());
        const std::string scene = particle("potential: " + potential, a, b);
        for (const Modes& found : {aboutStart(scene), aboutRest(scene)}) {
          for (const Mode& mode : found.modes) CHECK_NEAR(std::abs(mode.eigenvalue.imag()), 2, 1e-13);
          QCOMPARE(warningsOf(found), "");
        }
      }
    }
  }

  // s² + 5s + 4 = (s + 1)(s + 4)
  void dampingAtZeroIsTheLimit() {
    for (const std::string& scene :
         {particle("potential: 2*r^2\nforces: {x: -tanh(5*v)*x'/v, y: -tanh(5*v)*y'/v}"),
          body("stiffness: 4, damping: 5",
               "joints: {j: {type: prismatic, between: [ground, b], axis: [1, 2]}}")}) {
      const Modes found = aboutStart(scene);
      CHECK_BELOW(miss(found, -1) + miss(found, -4), 1e-13);
      QCOMPARE(warningsOf(found), "");
    }
  }

  void hertzContactCarriesItsLoad() {
    const Modes found = aboutRest(particle("potential: max(0, -y)^(n + 0.5)/2.5 + 8*y"));
    CHECK_NEAR(found.base.position[1], -4, 1e-14);
    CHECK_BELOW(miss(found, {0, std::sqrt(3)}), 1e-14);
  }

  void boundaryProblemsStartFromAGuessOfZero() {
    const std::string atRest =
        "interval: [0, 1]\nconditions: [start(x) = 0, start(y) = 0, start(x') = 0, start(y') = 0]";
    for (const auto& [laws, expected] : {std::pair("potential: y\ndissipation: v^3/3\n", fallWithDrag),
                                         {"potential: 4*y + 2*r^2\n", std::cos(2) - 1},
                                         {"potential: y^(n - 1) + y^2/2\n", std::cos(1) - 1}}) {
      const auto solved = solveScene(documentFromText(particle(laws + atRest)), {.columns = {"y"}});
      CHECK_NEAR(solved->row(1)[0], expected, 1e-7);
      QVERIFY2(solved->summary.warnings.empty(), laws);
    }
  }

  void singularitiesAreStillReported() {
    for (const char* laws : {"potential: r", "potential: -1/r", "potential: (r - 1)^2",
                             "potential: abs(x)^0.5", "forces: {x: x/r}", "forces: {x: x*L/L}"}) {
      CHECK_MENTIONS(failureOf(particle(laws), Failure::Input), "no value at the start");
    }
    for (const std::string& scene : {particle("potential: r^1.5"), body("stiffness: 4, length: 1")})
      CHECK_MENTIONS(refusal([&] { aboutStart(scene); }), "not linear");
    CHECK_MENTIONS(refusal([] { aboutRest(particle("potential: abs(x - 1)^1.5")); }), "not linear");
    for (const std::string& scene :
         {particle("potential: r^2\nforces: {x: r}"), body("stiffness: 4, damping: 5")})
      CHECK_MENTIONS(warningsOf(aboutStart(scene)), "kink");
  }
};

QTEST_APPLESS_MAIN(AtZeroTest)
#include "at_zero_test.moc"
