#include "tests/mechanics/contact/moreau.h"
#include "tests/mechanics/contact/outcome.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

using namespace vinculum;
using namespace vinculum::testing;

namespace {

using Vector = Moreau::Vector;

std::string onAFloor(const std::string& body, const std::string& law, const std::string& more = "") {
  return fmt::format(R"(
gravity: [0, 0, -9.81]
bodies:
  floor: {{fixed: true, shape: {{plane: {{normal: z}}}}}}
  b: {{mass: 1, {}}}
contacts: {{c: {{between: [floor, b], {}}}}}
{})",
                     body, law, more);
}

/// What is wrong with the rows of a run whose one contact has that friction and no drive; empty if nothing.
std::string brokenLaw(const Outcome& run, double friction) {
  if (!(run.least("c.gap") > -1e-8)) return "an overlap";
  if (!(run.least("c.normal") > -1e-7)) return "a pull";
  if (!(run.least(fmt::format("{}*c.normal - c.friction", friction)) > -1e-6))
    return "a force outside its cone";
  if (!(run.summary.maxEnergyError < 1e-6)) return "an energy error";
  for (std::size_t row = 1; row < run.rows.size(); ++row) {
    if (!(run.rows[row].energy < run.rows[row - 1].energy + 1e-7)) return "a gain of energy";
  }
  return std::abs(run["energy + dissipated"] - run.rows[0].energy - run.rows[0].dissipated) < 1e-6
             ? ""
             : "a loss that is not booked";
}

}  // namespace

class PropertiesTest : public QObject {
  Q_OBJECT

  std::mt19937 random_{13};

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(random_()) / 0x1p32;
  }

private slots:
  // Three point masses on light links, in the links' own angles for the scheme and as bodies for the product.
  void armsWithFrictionFollowTimeStepping() {
    for (int trial = 0; trial < 8; ++trial) {
      Vector lengths, masses, frictions, angles;
      std::string bodies, joints;
      double x = 0, y = 0;
      for (int i = 0; i < 3; ++i) {
        lengths[i] = uniform(0.3, 1);
        masses[i] = uniform(0.5, 2);
        frictions[i] = uniform(0.05, 1) * (3 - i) * (3 - i) * 2;
        angles[i] = uniform(-1.5, 1.5);
        joints += fmt::format("  j{}: {{type: revolute, between: [{}, b{}], at: [{}, {}], {}}}\n", i,
                              i == 0 ? "ground" : fmt::format("b{}", i - 1), i, x, y,
                              trial % 2 == 0 ? fmt::format("friction: {}", frictions[i])
                                             : fmt::format("effort: -{}*sign(j{}.rate)", frictions[i], i));
        x += lengths[i] * std::cos(angles[i]);
        y += lengths[i] * std::sin(angles[i]);
        bodies += fmt::format("  b{}: {{mass: {}, inertia: 0.01, position: [{}, {}]}}\n", i, masses[i], x, y);
      }
      Moreau scheme;
      scheme.q = angles;
      scheme.model = [&](const Vector& q, const Vector& v) {
        Moreau::Instant now{};
        const auto beyond = [&](int i) {
          return masses[2] + (i < 2 ? masses[1] : 0) + (i < 1 ? masses[0] : 0);
        };
        for (int i = 0; i < 3; ++i) {
          now.force[i] = -gravity * beyond(i) * lengths[i] * std::cos(q[i]);
          for (int j = 0; j < 3; ++j) {
            const double product = beyond(std::max(i, j)) * lengths[i] * lengths[j];
            now.mass[i][j] = product * std::cos(q[i] - q[j]) + (i == j ? 0.01 : 0);
            now.force[i] -= product * std::sin(q[i] - q[j]) * v[j] * v[j];
          }
          Moreau::Point& joint = now.points.emplace_back(Moreau::Point{.friction = frictions[i]});
          joint.tangent[i] = 1;
          if (i > 0) joint.tangent[i - 1] = -1;
        }
        return now;
      };
      scheme.run(1, 20000);
      const Outcome run("planar: true\ngravity: [0, -9.81]\nbodies:\n" + bodies + "joints:\n" + joints,
                        {.end = 1, .tolerance = 1e-9});
      for (int i = 0; i < 3; ++i) {
        CHECK_NEAR(run[fmt::format("b{}.angle", i)], scheme.q[i] - angles[i], 5e-3);
        CHECK_BELOW(-run.least(fmt::format("{} - abs(j{}.tz)", frictions[i], i)), 1e-7);
      }
      CHECK_BELOW(run.summary.maxEnergyError, 1e-7);
    }
  }

  void boxesThatFallFollowTimeStepping() {
    for (int trial = 0; trial < 8; ++trial) {
      const double a = uniform(0.1, 0.3), b = uniform(0.1, 0.3), friction = uniform(0.1, 0.8),
                   e = trial % 2 * uniform(0, 0.4);
      Moreau scheme;
      scheme.q = {0, 0.5, uniform(-1, 1)};
      scheme.v = {uniform(-2, 2), 0, uniform(-3, 3)};
      const Outcome run(fmt::format(R"(
planar: true
gravity: [0, -9.81]
bodies:
  floor: {{fixed: true, shape: {{plane: {{normal: y}}}}}}
  b: {{mass: 1, shape: {{box: [{}, {}, 1]}}, position: [0, 0.5], orientation: {}, velocity: [{}, 0], angular_velocity: {}}}
contacts: {{c: {{between: [floor, b], friction: {}, restitution: {}}}}})",
                                    2 * a, 2 * b, scheme.q[2], scheme.v[0], scheme.v[2], friction, e),
                        {.end = 1, .tolerance = 1e-9});
      scheme.model = [&](const Vector& q, const Vector& /*v*/) {
        Moreau::Instant now{{{{1, 0, 0}, {0, 1, 0}, {0, 0, (a * a + b * b) / 3}}}, {0, -gravity, 0}};
        for (const double along : {-a, a}) {
          for (const double up : {-b, b}) {
            const double x = along * std::cos(q[2]) - up * std::sin(q[2]),
                         y = along * std::sin(q[2]) + up * std::cos(q[2]);
            if (q[1] + y <= 0) now.points.push_back({0, {0, 1, x}, {1, 0, -y}, friction, e});
          }
        }
        return now;
      };
      scheme.run(1, 50000);
      CHECK_BELOW(distance(run.rows.back().position, {scheme.q.begin(), scheme.q.end()}), 5e-3);
      QCOMPARE(brokenLaw(run, friction), std::string());
    }
  }

  void everySolidThatIsThrownObeysTheLaws_data() {
    QTest::addColumn<QString>("shape");
    for (const char* shape :
         {"sphere: 0.2", "ellipsoid: [0.3, 0.2, 0.1]", "box: [0.5, 0.3, 0.2]",
          "cylinder: {radius: 0.1, length: 0.4}", "disc: 0.2", "rod: {length: 0.4, radius: 0.02}"})
      QTest::newRow(shape) << shape;
  }
  void everySolidThatIsThrownObeysTheLaws() {
    QFETCH(QString, shape);
    for (int trial = 0; trial < 3; ++trial) {
      const double friction = uniform(0.1, 0.9);
      const std::string body = fmt::format(
          "position: [0, 0, 0.5], velocity: [{}, {}, 0], angular_velocity: [{}], shape: {{{}}}",
          uniform(-1, 1), uniform(-1, 1),
          fmt::join(Vector{uniform(-4, 4), uniform(-4, 4), uniform(-4, 4)}, ", "), shape.toStdString());
      const Outcome run(onAFloor(body, fmt::format("friction: {}, restitution: {}", friction, trial * 0.25)),
                        {.end = 1.5, .tolerance = 1e-9, .sample = 0.01});
      QVERIFY(!run.times("c.impact").empty());
      QCOMPARE(brokenLaw(run, friction), std::string());
    }
  }

  // Its first step on a corner is far too long, and must leave nothing behind.
  void aDieComesToRestOnAFace() {
    const Outcome run(onAFloor("position: [0, 0, 0.3], velocity: [0.5, 0, 0], angular_velocity: [3, 8, 1], "
                               "shape: {box: [0.1, 0.1, 0.1]}",
                               "friction: 0.4, restitution: 0.3"),
                      {.end = 2, .tolerance = 1e-9, .sample = 0.05});
    CHECK_NEAR(run["b.z"], 0.05, 1e-9);
    QCOMPARE(brokenLaw(run, 0.4), std::string());
  }

  // A blow through both centres, along the normal, is one between two point masses whatever their shapes.
  void everyPairExchangesItsVelocities() {
    const std::string ball = "sphere: 0.1";
    const std::vector<std::tuple<std::string, std::string, double>> pairs{
        {ball, ball, 0.2},
        {ball, "box: [0.4, 0.5, 0.6]", 0.3},
        {ball, "cylinder: {radius: 0.2, length: 0.4}", 0.3},
        {ball, "disc: 0.2", 0.3},
        {ball, "rod: {length: 2, axis: y, radius: 0.05}", 0.15},
        {"rod: {length: 2, axis: z, radius: 0.1}", "rod: {length: 2, axis: y, radius: 0.05}", 0.15},
        {"rod: {length: 2, axis: y, radius: 0.1}", "rod: {length: 2, axis: y, radius: 0.05}", 0.15}};
    for (const auto& [first, second, reach] : pairs) {
      const Outcome run(fmt::format(R"(
bodies:
  a: {{mass: 1, position: [-1, 0, 0], velocity: [1, 0, 0], shape: {{{}}}}}
  b: {{mass: 1, position: [0, 0, 0], shape: {{{}}}}}
contacts: {{c: {{between: [a, b], restitution: 1, friction: 0.3}}}})",
                                    first, second),
                        {.end = 1});
      QVERIFY2(run.missOf("c.impact", {1 - reach}) + std::hypot(run["a.vx"], run["b.vx - 1"]) < 1e-9,
               second.c_str());
    }
  }

  void aRimThatLiesFlatRestsSpinsAndTips() {
    const std::string can = "position: [0, 0, 0.3], shape: {cylinder: {radius: 0.1, length: 0.6}}";
    const Outcome spins(onAFloor(can + ", angular_velocity: [0, 0, 20]", "friction: 0.5"),
                        {.end = 0.3, .sample = 0.1});
    CHECK_BELOW(spins.missOf("c.stick", {20 * 0.005 / (0.5 * gravity * 0.1)}), 1e-9);
    CHECK_NEAR(spins["c.normal"], gravity, 1e-9);
    // A push at the centre tips it at a third of its weight, in any direction.
    for (const double part : {0.98, 1.02}) {
      const std::string push = fmt::format(
          "loads: {{p: {{body: b, force: [{0}*cos(0.4), {0}*sin(0.4), 0]}}}}", part * gravity / 3);
      const Outcome run(onAFloor(can, "friction: 0.9", push), {.end = 0.2, .tolerance = 1e-9, .sample = 0.1});
      QCOMPARE(run["b.z"] > 0.3 + 1e-6, part > 1);
      CHECK_BELOW(-run.least("c.gap"), 1e-9);
    }
  }

  // So low a box shares its weight equally, and its corners' frictions are then known in closed form.
  void aBoxThatSpinsAsItSlidesStopsBothAtOnce() {
    const Outcome run(onAFloor("position: [0, 0, 1e-9], shape: {box: [0.4, 0.4, 2e-9]}, velocity: [1, 0, 0], "
                               "angular_velocity: [0, 0, 6]",
                               "friction: 0.3"),
                      {.end = 0.8, .tolerance = 1e-9, .sample = 0.1});
    const Outcome typedOut(R"(
coordinates: {x: {velocity: 1}, y: 0, a: {velocity: 6}}
definitions:
  u[i=0..3]: der(x + sqrt(0.08)*cos(a + pi/4 + i*pi/2))
  w[i=0..3]: der(y + sqrt(0.08)*sin(a + pi/4 + i*pi/2))
kinetic: (x'^2 + y'^2 + 0.32/12*a'^2)/2
dissipation: 0.3*9.81/4*sum(i=0..3, sqrt(u[i]^2 + w[i]^2)))",
                           {.end = 0.8, .tolerance = 1e-9, .sample = 0.1});
    QCOMPARE(run.times("c.stick").size(), std::size_t{1});
    CHECK_BELOW(std::hypot(run["b.x"] - typedOut["x"], run["b.y"] - typedOut["y"],
                           run["b.qz"] - typedOut["sin(a/2)"]),
                1e-7);
    QCOMPARE(brokenLaw(run, 0.3), std::string());
  }

  // Inside a rough drum, with a slip that turns: both the normal force and the direction are in the force.
  void everyMethodKeepsItsOrderOnASlipAlongACurve() {
    const SystemPointer drum = typed(R"(
coordinates: {x: 1, y: {velocity: 3}, z: {velocity: 1}}
kinetic: (x'^2 + y'^2 + z'^2)/2
potential: z + x/2
constraints:
  unilateral:
    wall: {gap: 1 - sqrt(x^2 + y^2), slip: [(x*y' - y*x')/sqrt(x^2 + y^2), z'], friction: 0.2})");
    const Frame exact = lastFrame(drum, {.end = 1, .tolerance = 1e-13});
    const std::vector<std::tuple<Method, int, int>> methods{
        {Method::Spark, 1, 2}, {Method::Spark, 2, 4}, {Method::Spark, 3, 6},
        {Method::Emprk, 2, 4}, {Method::Gauss, 2, 4}, {Method::Radau, 2, 3},
        {Method::Radau, 3, 5}, {Method::Rk4, 4, 4},   {Method::Euler, 1, 1}};
    for (const auto& [method, stages, order] : methods) {
      const auto errorAt = [&, m = method, s = stages](double step) {
        return distance(lastFrame(drum, {.end = 1, .method = m, .stages = s, .step = step}), exact);
      };
      const double step = order > 4 ? 0.1 : order > 1 ? 0.025 : 0.002;
      CHECK_NEAR(std::log2(errorAt(step) / errorAt(step / 2)), order, 0.3);
    }
  }
};

QTEST_APPLESS_MAIN(PropertiesTest)
#include "properties_test.moc"
