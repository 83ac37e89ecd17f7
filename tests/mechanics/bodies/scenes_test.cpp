#include <cmath>
#include <numbers>
#include <random>

#include "mechanics/bodies/linkage.h"
#include "tests/mechanics/bodies/trial.h"
#include "tests/support/checks.h"

using namespace vinculum;
using std::numbers::pi;

/// What a scene of bodies may say, and how a wrong one is refused.
class ScenesTest : public QObject {
  Q_OBJECT

private slots:
  void shapesGiveTheirInertia_data() {
    QTest::addColumn<QString>("body");
    QTest::addColumn<QList<double>>("moments");
    const auto row = [](const char* body, const QList<double>& moments) {
      QTest::newRow(body) << body << moments;
    };
    row("mass: 12, shape: {box: [1, 2, 3]}", {13, 10, 5});
    row("mass: 12, shape: {box: [1, 2, 3], orientation: 90*deg}", {10, 13, 5});
    row("mass: 12, shape: {box: [1, 2, 0]}", {4, 1, 5});
    row("density: 2, shape: {box: [1, 2, 3]}", {13, 10, 5});
    row("mass: 12, shape: [{box: [1, 2, 3]}, {sphere: 1, offset: [2, 0, 0], mass: 0}]", {13, 10, 5});
    row("mass: 4, shape: [{rod: 1, mass: 0}, {disc: 1}]", {1, 1, 2});
    row("mass: 5, shape: {sphere: 2}", {8, 8, 8});
    row("mass: 5, shape: {ellipsoid: [2, 4, 6]}", {13, 10, 5});
    row("mass: 12, shape: {cylinder: {radius: 1, length: 2, axis: y}}", {7, 6, 7});
    row("mass: 4, shape: {disc: 1}", {1, 1, 2});
    row("mass: 12, shape: {rod: [2, 1]}", {6, 7, 7});
    row("shape: [{sphere: 1, at: [2, 0, 0], mass: 5}, {sphere: 1, at: [-1, 0, 0], mass: 10}]", {6, 36, 36});
    row("mass: 24, shape: [{box: [1, 1, 3], at: [0, 0.5, 0]}, {box: [1, 1, 3], at: [0, 1.5, 0]}]",
        {26, 20, 10});
    row("mass: 1, inertia: [2, 3, 4], orientation: {rpy: [90*deg, 0, 90*deg]}", {4, 2, 3});
    row("mass: 1, inertia: [2, 3, 4], orientation: {quaternion: [1, 1, 0, 0]}", {2, 4, 3});
  }
  void shapesGiveTheirInertia() {
    QFETCH(QString, body);
    QFETCH(QList<double>, moments);
    for (int axis = 0; axis < 3; ++axis) {
      const Trial trial("\nbodies:\n  b: {" + body.toStdString() + "}",
                        {{std::string("b.w") + "xyz"[axis], "1"}});
      CHECK_NEAR(2 * trial.frame.energy, moments[axis], 1e-12);
    }
  }

  void aFlatSolidThatIsWeighedByVolumeIsWarnedOf() {
    const Trial trial("\nbodies:\n  b: {density: 1, shape: [{box: [1, 1]}, {sphere: 1}]}");
    CHECK_MENTIONS(trial.system->model().warnings.at(0), "no volume");
  }

  void freeBodyTurnsThroughFullRevolutionsAboutAnyAxis() {
    const std::string scene = R"(
parameters: {a: 1, b: 0, c: 0}
bodies:
  ball: {mass: 1, inertia: 2, angular_velocity: [a, b, c]})";
    for (const auto& [a, b, c] :
         {std::array{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, -1.0}, {0.36, -0.48, 0.8}}) {
      Trial trial(scene, {{"a", std::to_string(a)}, {"b", std::to_string(b)}, {"c", std::to_string(c)}});
      trial.runTo(7 * pi + 0.4);
      CHECK_NEAR(trial["ball.qw"], std::sin(0.2), 1e-9);
      CHECK_NEAR(trial["ball.qx*a + ball.qy*b + ball.qz*c"], -std::cos(0.2), 1e-9);
    }
  }

  void tumblingKeepsAngularMomentumAndEnergy() {
    const Trial trial(R"yaml(
bodies:
  b: {mass: 1, inertia: [1, 2, 2.5], angular_velocity: [0.4, 1, 0.3]}
definitions:
  # The body's axes, and J w = sum of J_i (e_i . w) e_i.
  ax: 1 - 2*(b.qy^2 + b.qz^2)
  ay: 2*(b.qx*b.qy + b.qw*b.qz)
  az: 2*(b.qx*b.qz - b.qw*b.qy)
  cx: 2*(b.qx*b.qz + b.qw*b.qy)
  cy: 2*(b.qy*b.qz - b.qw*b.qx)
  cz: 1 - 2*(b.qx^2 + b.qy^2)
  wa: ax*b.wx + ay*b.wy + az*b.wz
  wc: cx*b.wx + cy*b.wy + cz*b.wz
  Lx: 2*b.wx - wa*ax + wc*cx/2
  Ly: 2*b.wy - wa*ay + wc*cy/2
  Lz: 2*b.wz - wa*az + wc*cz/2)yaml");
    Scope& scope = *trial.system->model().scope;
    Probe error(*trial.system, {scope.expression("sqrt((Lx - 0.4)^2 + (Ly - 2)^2 + (Lz - 0.75)^2)")});
    Simulation simulation(trial.system, {.end = 1e4, .method = Method::Spark, .stages = 2, .step = 0.1});
    double early = 0, late = 0;
    while (const Frame* row = simulation.nextRow()) {
      CHECK_BELOW(error(*row)[0], 1e-11);
      if (row->time < 1e3) early = std::max(early, std::abs(row->energyError));
      if (row->time > 9e3) late = std::max(late, std::abs(row->energyError));
    }
    QCOMPARE(simulation.summary().steps, 100000);
    QVERIFY(early > 1e-11);  // so that a trend would not hide in rounding
    CHECK_BELOW(late, 1.01 * early);
  }

  void springAndDamperRingDown_data() {
    QTest::addColumn<QString>("law");
    QTest::newRow("linear") << "stiffness: 10, damping: 4, length: 1";
    QTest::newRow("of its own") << "force: 10*(s.length - 1) + 4*s.rate";
  }
  void springAndDamperRingDown() {
    QFETCH(QString, law);
    Trial trial(R"(
bodies:
  b: {mass: 2, position: [0, 0.9, 1.2]}
springs:
  s: {between: [ground, b], )" +
                law.toStdString() + "}");
    CHECK_NEAR(trial["s.force"], 5, 1e-12);
    trial.runTo(1);
    CHECK_NEAR(trial["s.length"], 1 + 0.5 * std::exp(-1) * (std::cos(2) + std::sin(2) / 2), 1e-9);
    CHECK_NEAR(trial.frame.energyError, 0, 1e-9);
  }

  void springOfNoLengthPassesThroughItsAnchor() {
    Trial trial(R"(
bodies:
  b: {mass: 1, velocity: [2, 0, 0]}
springs:
  s: {between: [ground, b], stiffness: 4})");
    CHECK_NEAR(trial.runTo(4)["b.x"], std::sin(8), 1e-9);
  }

  void hingeTakesASpringAndADamper() {
    Trial trial(R"(
bodies:
  b: {mass: 1, inertia: 2}
joints:
  j: {type: revolute, between: [ground, b], at: [0, 0, 0], axis: [1, 2, 2], angle: 9, stiffness: 10, damping: 4})");
    trial.runTo(1);
    CHECK_NEAR(trial["j.angle"], 9 * std::exp(-1) * (std::cos(2) + std::sin(2) / 2), 1e-9);
    CHECK_NEAR(trial["3*j.tx"], trial["-10*j.angle - 4*j.rate"], 1e-9);
  }

  void loadsActInWorldOrBodyAxes() {
    Trial trial(R"(
bodies:
  rocket: {mass: 1, inertia: 1, orientation: 90*deg, angular_velocity: [0, 0, 2]}
  wheel: {mass: 2, inertia: 3}
loads:
  thrust: {body: rocket, force: [4, 0, 0], axes: body}
  twist: {body: wheel, torque: [6*t, 0, 0]}
  push: {body: wheel, force: [2, 0, 0], at: [1, 0, 0]})");
    trial.runTo(1);
    CHECK_NEAR(trial["rocket.vy"], 2 * std::sin(2), 1e-9);
    CHECK_NEAR(trial["wheel.wx"], 1, 1e-9);
    CHECK_NEAR(trial["wheel.vx"], 1, 1e-9);
    const Trial lever(R"(
bodies:
  b: {mass: 2, inertia: 3}
loads:
  push: {body: b, force: [2, 0, 0], at: [0, 0, 3]})");
    CHECK_NEAR(lever["der(b.wy)"], 2, 1e-12);
  }

  void familyOfPointMassesMovesAsTheTypedChainDoes() {
    Trial built(R"(
gravity: [0, -9.81, 0]
parameters: {N: 3}
bodies:
  "bead[0]": {fixed: true}
  bead[i=1..N]: {mass: i, position: [i, 0, 0]}
joints:
  link[i=1..N]: {type: spherical, between: ["bead[i-1]", "bead[i]"], at: [i - 1, 0, 0]})");
    Trial typed(R"(
definitions: {"x[0]": 0, "y[0]": 0}
coordinates:
  x[i=1..3]: {position: i}
  y[i=1..3]: {position: 0}
kinetic: sum(i=1..3, i*(x[i]'^2 + y[i]'^2)/2)
potential: sum(i=1..3, 9.81*i*y[i])
constraints:
  holonomic:
    rod[i=1..3]: (x[i] - x[i-1])^2 + (y[i] - y[i-1])^2 = 1)");
    CHECK_NEAR(built.runTo(1)["bead[3].x"], typed.runTo(1)["x[3]"], 1e-9);
    CHECK_NEAR(built["link[1].fy"], typed["-2*lambda(rod[1])*y[1]"], 1e-7);
  }

  void bodiesMixWithTypedCoordinates() {
    Trial trial(R"(
gravity: [0, -9.81, 0]
coordinates:
  drop: {position: 0}
kinetic: 3*drop'^2/2
potential: -3*9.81*drop + 2*axle.angle
constraints:
  holonomic:
    rope: drop = axle.angle/2
bodies:
  drum: {mass: 8, shape: {disc: 0.5}}
joints:
  axle: {type: revolute, between: [ground, drum], at: [0, 0, 0], axis: z})");
    CHECK_NEAR(trial.runTo(2)["drop"], 2 * (3 * 9.81 - 4) / 7, 1e-9);
  }

  void omittedVelocitiesTakeTheLeastKineticEnergy() {
    const Trial trial(R"(
bodies:
  upper: {mass: 1, shape: {rod: {from: [0, 0], to: [1, 0]}}}
  lower: {mass: 1, shape: {rod: {from: [1, 0], to: [2, 0]}}}
joints:
  shoulder: {type: revolute, between: [ground, upper], at: [0, 0], axis: z, rate: 2}
  elbow: {type: revolute, between: [upper, lower], at: [1, 0], axis: z})");
    CHECK_NEAR(trial["shoulder.rate"], 2, 1e-12);
    CHECK_NEAR(trial["lower.wz"], -3, 1e-12);  // as if struck at its end
    QVERIFY(trial.start.warnings.empty());
  }

  void velocitiesTypedToFewDigitsAreAdjusted() {
    const Trial trial(R"(
bodies:
  b: {mass: 1, inertia: 1, position: [0.7071, 0.7071], velocity: [-0.707, 0.707, 0], angular_velocity: [0, 0, 1]}
joints:
  pin: {type: revolute, between: [ground, b], at: [0, 0], axis: z})");
    CHECK_NEAR(trial["pin.rate"], 1, 2e-4);
    CHECK_BELOW(trial.frame.driftVelocity, 1e-14);
    CHECK_MENTIONS(trial.start.warnings.at(0), "adjusted");
  }

  void loopClosesRoundAJointThatStartsElsewhere_data() {
    QTest::addColumn<QString>("planar");
    QTest::newRow("in space") << "false";
    QTest::newRow("in the plane") << "true";
  }
  void loopClosesRoundAJointThatStartsElsewhere() {
    QFETCH(QString, planar);
    const Trial trial("planar: " + planar.toStdString() + R"(
bodies:
  crank: {mass: 1, shape: {rod: {from: [0, 0], to: [1, 0]}}}
  rod: {mass: 1, shape: {rod: {from: [1, 0], to: [4, 0]}}}
  piston: {mass: 1, position: [4, 0]}
joints:
  main: {type: revolute, between: [ground, crank], at: [0, 0], axis: z, rate: 5}
  big_end: {type: revolute, between: [crank, rod], at: [1, 0], axis: z}
  small_end: {type: revolute, between: [rod, piston], at: [4, 0], axis: z}
  bore: {type: prismatic, between: [ground, piston], axis: x})",
                      {{"main.angle", "150*deg"}});
    const double reach = std::sqrt(9 - 0.25);
    QVERIFY(trial.start.corrections.empty());
    CHECK_NEAR(trial["main.angle"], 5 * pi / 6, 1e-12);
    CHECK_NEAR(trial["piston.x"], reach - std::sqrt(0.75), 1e-10);
    CHECK_NEAR(trial["bore.rate"], 5 * (-0.5 + 0.5 * std::sqrt(0.75) / reach), 1e-10);
  }

  void jointsOutsideALoopKeepTheirStartsAsItCloses_data() { loopClosesRoundAJointThatStartsElsewhere_data(); }
  void jointsOutsideALoopKeepTheirStartsAsItCloses() {
    QFETCH(QString, planar);
    const Trial trial("planar: " + planar.toStdString() + R"(
bodies:
  crank: {mass: 1, shape: {rod: {from: [0, 0], to: [1, 0]}}}
  piston: {mass: 1, position: [4, 0]}
  bob[i=1..2]: {mass: 1, inertia: 0.1, position: [4, -1]}
  cart[i=1..2]: {mass: 1, position: [4, 1]}
joints:
  main: {type: revolute, between: [ground, crank], at: [0, 0], axis: z, angle: 90*deg}
  rod: {type: distance, between: [crank, piston], at: [[1, 0], [4, 0]]}
  bore: {type: prismatic, between: [ground, piston], axis: x}
  raised: {type: revolute, between: [piston, "bob[1]"], at: [4, 0], axis: z, angle: 0.5}
  hanging: {type: revolute, between: [piston, "bob[2]"], at: [4, 0], axis: z}
  pushed: {type: prismatic, between: [piston, "cart[1]"], axis: x, distance: 0.25}
  parked: {type: prismatic, between: [piston, "cart[2]"], axis: x})");
    CHECK_NEAR(trial["bob[1].x"], std::sqrt(8) + std::sin(0.5), 1e-10);
    CHECK_NEAR(trial["bob[2].x"], std::sqrt(8), 1e-10);
    CHECK_NEAR(trial["cart[1].x"], std::sqrt(8) + 0.25, 1e-10);
    CHECK_NEAR(trial["cart[2].x"], std::sqrt(8), 1e-10);
  }

  void jointsThatAreTypedApartKeepTheirStarts_data() { loopClosesRoundAJointThatStartsElsewhere_data(); }
  void jointsThatAreTypedApartKeepTheirStarts() {
    QFETCH(QString, planar);
    const Trial trial("planar: " + planar.toStdString() + R"(
bodies:
  bob: {mass: 1, inertia: 0.1, position: [0, -1]}
  cart: {mass: 1, position: [4, 1]}
joints:
  swing: {type: revolute, between: [ground, bob], at: [[0.2, 0], [0, 0]], axis: z, angle: 0.5}
  rail: {type: prismatic, between: [ground, cart], at: [[0, 1], [4, 1]], axis: x, distance: 0.25})");
    CHECK_NEAR(trial["bob.x"], 0.2 + std::sin(0.5), 1e-10);
    CHECK_NEAR(trial["cart.x"], 0.25, 1e-10);
  }

  void aJointIsInALoopIfItsBodiesHoldTogetherWithoutIt() {
    std::mt19937 random(3);
    for (int trial = 0; trial < 200; ++trial) {
      bodies::Linkage linkage{.bodies = std::vector<bodies::Body>(9)};
      for (int j = 0; j < 3 + trial % 9; ++j) {
        const int first = static_cast<int>(random() % 9), step = 1 + static_cast<int>(random() % 8);
        linkage.joints.push_back({.bodies = {first, (first + step) % 9}});
      }
      bodies::findLoops(linkage);
      for (std::ptrdiff_t j = 0; j < std::ssize(linkage.joints); ++j) {
        bodies::Linkage without = linkage;
        without.joints.erase(without.joints.begin() + j);
        const std::vector<int> groups = bodies::connectedGroups(without);
        const bodies::Joint& joint = linkage.joints[j];
        QCOMPARE(joint.inLoop, groups[joint.bodies[0]] == groups[joint.bodies[1]]);
      }
    }
  }

  void drivenLoopKeepsItsBranchAtALaterStart() {
    const Trial early = Trial("four-bar").runTo(3);
    Trial late("four-bar");
    late.frame = findStart(*late.system, {}, 3).frame;
    for (const char* quantity : {"motor.angle", "pivot.angle", "pivot.rate"})
      CHECK_NEAR(late[quantity], early[quantity], 1e-9);
  }

  void parametersChangeTheGeometryWithoutARebuild() {
    const Trial original("cardan-shaft");
    Trial rebuilt("cardan-shaft", {{"bend", "0.9"}, {"phase", "1"}});
    const std::vector<Parameter>& parameters = original.system->model().parameters;
    for (const Parameter& parameter : parameters) QVERIFY(!parameter.structural);
    Simulation simulation(original.system, {.end = 1, .tolerance = 1e-12}, rebuilt.system->parameters());
    CHECK_NEAR(simulation.finish().energy, rebuilt.runTo(1).frame.energy, 1e-10);
  }

  void flatPlateThinRodAndMasslessFrameAreFine() {
    Trial trial(R"(
gravity: [0, -9.81, 0]
bodies:
  plate: {mass: 1, inertia: [0.0833, 0.0833, 0.1667], position: [1, 0, 0]}
  frame: {mass: 0, position: [0.5, 0, 0]}
  rod: {mass: 1, inertia: [0, 1/12, 1/12], position: [0.5, 0, 0]}
joints:
  pin: {type: revolute, between: [ground, frame], at: [0, 0, 0], axis: z}
  a: {type: fixed, between: [frame, plate]}
  b: {type: fixed, between: [frame, rod]})");
    CHECK_NEAR(trial["der(pin.rate)"], -1.5 * 9.81 / (1.1667 + 1.0 / 3), 1e-10);
    CHECK_NEAR(trial.runTo(1).frame.energyError, 0, 1e-9);
  }

  void faultsAreRefusedByNameAndLine_data() {
    QTest::addColumn<QString>("scene");
    QTest::addColumn<QStringList>("parts");
    const auto row = [](const char* name, const char* scene, const QStringList& parts) {
      QTest::newRow(name) << scene << parts;
    };
    row("impossible inertia", "bodies:\n  odd: {mass: 1, inertia: [1, 1, 3]}",
        {"2: ", "'odd'", "1, 1 and 3"});
    row("impossible products", "bodies:\n  odd: {mass: 1, inertia: [2, 2, 1, 1, 0, 0]}",
        {"2: ", "1, 1 and 3"});
    row("negative mass", "bodies:\n  odd: {mass: -1}", {"2: ", "'odd'", "negative"});
    row("no mass", "bodies:\n  odd: {shape: {rod: 1}}", {"2: ", "'odd'", "mass"});
    row("shape off centre", "bodies:\n  odd: {mass: 1, position: [0, 0], shape: {sphere: 1, at: [1, 0]}}",
        {"2: ", "[1, 0, 0]"});
    row("unknown body", "bodies:\n  crank: {mass: 1}\njoints:\n  j: {type: fixed, between: [ground, crnak]}",
        {"4: ", "'crank'"});
    row("no axis", "bodies:\n  b: {mass: 1}\njoints:\n  j: {type: prismatic, between: [ground, b]}",
        {"4: ", "'j'", "axis"});
    row("spin without inertia",
        "bodies:\n  ok: {mass: 1}\n  rod: {mass: 1, shape: {rod: {from: [0, 0], to: [1, 0]}}}\n"
        "joints:\n  j: {type: spherical, between: [ground, rod], at: [0, 0]}",
        {"3: ", "'rod'", "inertia"});
    row("massless particle", "bodies:\n  ok: {mass: 1}\n  ghost: {mass: 0}", {"3: ", "'ghost'"});
    row("loop that cannot close",
        "planar: true\nbodies:\n  arm: {mass: 1, inertia: 1, position: [1, 0]}\njoints:\n"
        "  pin: {type: revolute, between: [ground, arm], at: [0, 0]}\n"
        "  tie: {type: distance, between: [ground, arm], at: [[5, 1], [1, 0]], length: 2}",
        {"6: ", "'tie'"});
    row("velocities that disagree",
        "bodies:\n  b: {mass: 1, inertia: 1, position: [1, 0], velocity: [0, 1]}\njoints:\n"
        "  pin: {type: revolute, between: [ground, b], at: [0, 0], axis: z, rate: 5}",
        {"pin"});
    row("effort of a reaction",
        "bodies:\n  b: {mass: 1}\njoints:\n  j: {type: prismatic, between: [ground, b], axis: x, effort: "
        "-j.fx}",
        {"4: ", "'j'", "reaction"});
  }
  void faultsAreRefusedByNameAndLine() {
    QFETCH(QString, scene);
    QFETCH(QStringList, parts);
    const std::string refusal = refusalOf(scene.toStdString());
    for (const QString& part : parts) CHECK_MENTIONS(refusal, part.toStdString());
  }
};

QTEST_APPLESS_MAIN(ScenesTest)
#include "scenes_test.moc"
