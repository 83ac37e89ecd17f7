#include <cmath>
#include <numbers>

#include "tests/mechanics/bodies/trial.h"
#include "tests/support/checks.h"

using namespace vinculum;
using std::numbers::pi;

namespace {

constexpr double g = 9.81;
constexpr double tight = 1e-8;

}  // namespace

/// The motion and the reactions of each type of joint, against closed forms.
class JointsTest : public QObject {
  Q_OBJECT

private slots:
  void fixedJointCarriesACantileverAndItsCentripetalForce() {
    Trial trial(R"(
gravity: [0, 0, -9.81]
bodies:
  shaft: {mass: 1, inertia: [1, 1, 1]}
  arm: {mass: 2, position: [0.5, 0, 0], orientation: {rpy: [0.3, 0.4, 0.5]}, inertia: 0.1}
joints:
  motor: {type: revolute, between: [ground, shaft], at: [0, 0, 0], axis: z, effort: 3.2}
  weld: {type: fixed, between: [shaft, arm], at: [0, 0, 0]})");
    trial.runTo(1.5);
    const double angle = 2.25;  // 3.2 / 1.6 * t^2 / 2
    CHECK_NEAR(trial["arm.x"], 0.5 * std::cos(angle), tight);
    CHECK_NEAR(trial["arm.wz"], 3, tight);
    CHECK_NEAR(trial["weld.fx*arm.x + weld.fy*arm.y"], -2 * 0.25 * 9, tight);
    CHECK_NEAR(trial["weld.fz"], 2 * g, tight);
    CHECK_NEAR(trial["weld.tx"], g * std::sin(angle), tight);
    CHECK_NEAR(trial["weld.ty"], -g * std::cos(angle), tight);
    CHECK_NEAR(trial["weld.tz"], 0.6 * 2, tight);
    CHECK_NEAR(trial["motor.tz"], 3.2, tight);
  }

  void revoluteJointSwingsAThinRod_data() {
    QTest::addColumn<QString>("planar");
    QTest::newRow("in space") << "false";
    QTest::newRow("in the plane") << "true";
  }
  void revoluteJointSwingsAThinRod() {
    QFETCH(QString, planar);
    Trial trial("planar: " + planar.toStdString() + R"(
gravity: [0, -9.81]
bodies:
  rod: {mass: 2, shape: {rod: {from: [0, 0], to: [1, 0]}}}
joints:
  pin: {type: revolute, between: [ground, rod], at: [0, 0], axis: -z})");
    const double quarterPeriod = std::comp_ellint_1(std::sqrt(0.5)) / std::sqrt(1.5 * g);
    CHECK_NEAR(trial.runTo(quarterPeriod)["pin.angle"], pi / 2, tight);
    const double angle = trial.runTo(0.3)["pin.angle"];
    CHECK_NEAR(trial["pin.rate^2"], 3 * g * std::sin(angle), tight);
    CHECK_NEAR(trial["pin.fy*sin(pin.angle) - pin.fx*cos(pin.angle)"], 5 * g * std::sin(angle), tight);
    CHECK_NEAR(trial["pin.fx*sin(pin.angle) + pin.fy*cos(pin.angle)"], g / 2 * std::cos(angle), tight);
    CHECK_NEAR(trial["pin.tz"], 0, tight);
  }

  void revoluteJointCountsTurnsAndBearsAnUnbalance() {
    Trial trial(R"(
bodies:
  rotor: {mass: 1, inertia: [2, 3, 4, 0, 0.5, 0]}
joints:
  bearing: {type: revolute, between: [ground, rotor], at: [0, 0, 0], axis: z, drive: 5*t + t^2})");
    trial.runTo(4);
    CHECK_NEAR(trial["bearing.angle"], 36, tight);
    CHECK_NEAR(trial["bearing.effort"], 4 * 2, tight);
    CHECK_NEAR(trial["bearing.tz"], 4 * 2, tight);
    CHECK_NEAR(trial["bearing.tx*cos(36) + bearing.ty*sin(36)"], 0.5 * 2, tight);
    CHECK_NEAR(trial["bearing.ty*cos(36) - bearing.tx*sin(36)"], 0.5 * 13 * 13, 10 * tight);
  }

  void reactionIsOnTheSecondBodyEvenIfThatIsTheGround() {
    Trial trial(R"(
gravity: [0, 0, -9.81]
bodies:
  door: {mass: 3, position: [0.4, 0, 0], inertia: 0.2}
joints:
  hinge: {type: revolute, between: [door, ground], at: [0, 0, 0], axis: z, rate: 2})");
    CHECK_NEAR(trial["door.wz"], -2, tight);
    CHECK_NEAR(trial["hinge.fx"], 3 * 0.4 * 4, tight);
    CHECK_NEAR(trial["hinge.fz"], -3 * g, tight);
    CHECK_NEAR(trial["hinge.ty"], 3 * g * 0.4, tight);
  }

  void prismaticJointSlidesDownASlope_data() { revoluteJointSwingsAThinRod_data(); }
  void prismaticJointSlidesDownASlope() {
    QFETCH(QString, planar);
    Trial trial("planar: " + planar.toStdString() + R"(
gravity: [0, -9.81]
bodies:
  block: {mass: 2, position: [0.3, 0.4], inertia: 0.1}
joints:
  rail: {type: prismatic, between: [ground, block], at: [0, 0], axis: [4, -3], effort: 1, rate: 0.5})");
    trial.runTo(2);
    const double acceleration = 0.6 * g + 0.5;
    CHECK_NEAR(trial["rail.distance"], 1 + 2 * acceleration, tight);
    CHECK_NEAR(trial["0.6*rail.fx + 0.8*rail.fy"], 2 * 0.8 * g, tight);
    CHECK_NEAR(trial["0.8*rail.fx - 0.6*rail.fy"], 1, tight);
    CHECK_NEAR(trial["rail.tz"], 0.3 * 2 * 0.8 * g * 0.8 - 0.4 * 2 * 0.8 * g * 0.6 - 0.5, tight);
  }

  void prismaticJointOnATurningArmPassesTheCoriolisForce() {
    Trial trial(R"(
bodies:
  arm: {mass: 1, inertia: 1}
  bead: {mass: 2, position: [1, 0, 0]}
joints:
  motor: {type: revolute, between: [ground, arm], at: [0, 0, 0], axis: z, drive: 2*t}
  wire: {type: prismatic, between: [arm, bead], axis: x})");
    trial.runTo(1);
    CHECK_NEAR(trial["wire.distance"], std::cosh(2) - 1, tight);
    CHECK_NEAR(trial["wire.fy*cos(2) - wire.fx*sin(2)"], 2 * 2 * 2 * 2 * std::sinh(2), tight);
  }

  void cylindricalJointFallsAndTurns() {
    Trial trial(R"(
gravity: [0, 0, -9.81]
bodies:
  flag: {mass: 2, position: [0.5, 0, 0.2], inertia: [0.1, 0.2, 0.25]}
joints:
  pole: {type: cylindrical, between: [ground, flag], at: [0, 0, 0], axis: z, rate: 4})");
    trial.runTo(2);
    CHECK_NEAR(trial["pole.angle"], 8, tight);
    CHECK_NEAR(trial["pole.distance"], -2 * g, tight);
    CHECK_NEAR(trial["pole.fx"], -16 * std::cos(8), tight);
    CHECK_NEAR(trial["pole.fz"], 0, tight);
    CHECK_NEAR(trial["pole.tx"], 0.2 * 16 * std::sin(8), tight);
  }

  void sphericalJointLetsALevelTopPrecess() {
    Trial trial(R"(
gravity: [0, 0, -9.81]
bodies:
  top: {mass: 2, position: [0.3, 0, 0], inertia: [0.1, 0.06, 0.06], angular_velocity: [30, 0, 2*9.81*0.3/3]}
joints:
  tip: {type: spherical, between: [ground, top], at: [0, 0, 0]})");
    trial.runTo(1);
    const double rate = 2 * g * 0.3 / 3;
    CHECK_NEAR(trial["top.y"], 0.3 * std::sin(rate), tight);
    CHECK_NEAR(trial["top.z"], 0, tight);
    CHECK_NEAR(trial["tip.fx"], -0.6 * rate * rate * std::cos(rate), tight);
    CHECK_NEAR(trial["tip.fz"], 2 * g, tight);
  }

  void pointMassCirclesOnA_data() {
    QTest::addColumn<QString>("joint");
    QTest::newRow("spherical joint") << "{type: spherical, between: [ground, bob], at: [0, 0, 0]}";
    QTest::newRow("distance joint") << "{type: distance, between: [ground, bob]}";
  }
  void pointMassCirclesOnA() {
    QFETCH(QString, joint);
    Trial trial(R"yaml(
gravity: [0, 0, -9.81]
bodies:
  bob: {mass: 2, position: [0.6, 0, -0.8], velocity: [0, 0.6*sqrt(9.81/0.8), 0]}
joints:
  cord: )yaml" + joint.toStdString());
    trial.runTo(2);
    const double angle = 2 * std::sqrt(g / 0.8);
    CHECK_NEAR(trial["bob.x"], 0.6 * std::cos(angle), tight);
    CHECK_NEAR(trial["cord.fy"], -1.5 * g * std::sin(angle), tight);
    CHECK_NEAR(trial["cord.fz"], 2 * g, tight);
  }

  void drivenDistanceJointIsAWinch() {
    Trial trial(R"(
bodies:
  puck: {mass: 2, position: [1, 0, 0], velocity: [-0.25, 3, 0]}
joints:
  cord: {type: distance, between: [ground, puck], drive: 1 - t/4})");
    trial.runTo(2);
    CHECK_NEAR(trial["puck.x"], 0.5 * std::cos(12), tight);
    CHECK_NEAR(trial["cord.effort"], -2 * 9 / 0.125, 10 * tight);
    CHECK_NEAR(trial["cord.fx"], -144 * std::cos(12), 100 * tight);
  }

  void universalJointTurnsUnevenly() {
    Trial trial(R"yaml(
parameters: {b: 0.6}
bodies:
  input: {mass: 1, inertia: 0.1}
  output: {mass: 1, inertia: 0.3}
joints:
  motor: {type: revolute, between: [ground, input], at: [0, 0, 0], axis: x, drive: 2*t}
  cross: {type: universal, between: [input, output], at: [0, 0, 0], axes: [y, [-sin(b), 0, cos(b)]]}
  bearing: {type: revolute, between: [ground, output], at: [0, 0, 0], axis: [cos(b), 0, sin(b)]})yaml");
    trial.runTo(3.4);
    const double cosine = std::cos(0.6);
    const double spread = 1 - std::pow(std::sin(0.6) * std::sin(6.8), 2);
    const double acceleration = 4 * cosine * std::pow(std::sin(0.6), 2) * std::sin(13.6) / (spread * spread);
    CHECK_NEAR(trial["bearing.angle"], 2 * pi + std::atan(std::tan(6.8) * cosine), tight);
    CHECK_NEAR(trial["bearing.rate"], 2 * cosine / spread, tight);
    CHECK_NEAR(trial["cross.tx*cos(b) + cross.tz*sin(b)"], 0.3 * acceleration, tight);
    CHECK_NEAR(trial["cross.ty*cos(6.8) + cross.tz*sin(6.8)"], 0, tight);
    CHECK_NEAR(trial["motor.effort"], 0.3 * acceleration * cosine / spread, tight);
  }

  void planarJointLetsAPuckSlideAndSpin() {
    Trial trial(R"(
gravity: [0, 0, -9.81]
bodies:
  puck: {mass: 2, inertia: 0.1, velocity: [0, 1, 0], angular_velocity: [1.8, 0, 2.4]}
  speck: {mass: 1, velocity: [0, 1, 0]}
joints:
  slope: {type: planar, between: [ground, puck], at: [0, 0.5, 0], axis: [0.6, 0, 0.8]}
  dust: {type: planar, between: [ground, speck], normal: [0.6, 0, 0.8]})");
    CHECK_NEAR(trial["slope.tx"], -0.5 * 1.6 * g * 0.8, tight);
    trial.runTo(2);
    CHECK_NEAR(trial["puck.x"], 0.8 * 1.2 * g, tight);
    CHECK_NEAR(trial["speck.x"], 0.8 * 1.2 * g, tight);
    CHECK_NEAR(trial["puck.y"], 2, tight);
    CHECK_NEAR(trial["puck.qw"], std::cos(3), tight);
    CHECK_NEAR(trial["slope.fx"], 0.6 * 1.6 * g, tight);
  }

  void gearsDriveAWheelAndARack_data() { revoluteJointSwingsAThinRod_data(); }
  void gearsDriveAWheelAndARack() {
    QFETCH(QString, planar);
    Trial trial("planar: " + planar.toStdString() + R"(
bodies:
  pinion: {mass: 1, inertia: 0.5}
  wheel: {mass: 1, inertia: 4, position: [3, 0]}
  rack: {mass: 8, position: [3, 1]}
joints:
  mesh: {type: gear, between: [motor, axle], ratio: -0.5}
  teeth: {type: gear, between: [wheel, rack], ratio: -0.5}
  motor: {type: revolute, between: [ground, pinion], at: [0, 0], axis: z, effort: 6}
  axle: {type: revolute, between: [ground, wheel], at: [3, 0], axis: z}
  guide: {type: prismatic, between: [ground, rack], axis: x})");
    trial.runTo(4);  // the motor feels 0.5 + 4/4 + 8/16 = 2
    CHECK_NEAR(trial["motor.angle"], 24, tight);
    CHECK_NEAR(trial["axle.angle"], -12, tight);
    CHECK_NEAR(trial["rack.x"], 9, tight);
    CHECK_NEAR(trial["mesh.tz"], -1.5 * 6, tight);
    CHECK_NEAR(trial["teeth.fx"], 8 * 0.75, tight);
  }

  void bladeSteersChaplyginsSleigh_data() { revoluteJointSwingsAThinRod_data(); }
  void bladeSteersChaplyginsSleigh() {
    QFETCH(QString, planar);
    Trial trial("planar: " + planar.toStdString() + R"(
bodies:
  sleigh: {mass: 1, inertia: 0.75, position: [0.5, 0], angular_velocity: [0, 0, 1]}
joints:
  runner: {type: blade, between: [ground, sleigh], at: [0, 0], direction: x, normal: z})");
    trial.runTo(3);
    const double heading = 2 * std::atan(std::sinh(1.5));
    const double speed = std::tanh(1.5);
    CHECK_NEAR(trial["sleigh.y"], heading - 2 * speed / std::cosh(1.5) + 0.5 * std::sin(heading), tight);
    CHECK_NEAR(trial["runner.fx"], -0.75 * speed / std::cosh(1.5) * std::sin(heading), tight);
    CHECK_NEAR(trial["runner.fy"], 0.75 * speed / std::cosh(1.5) * std::cos(heading), tight);
  }

  void ballRollsDownASlope_data() { revoluteJointSwingsAThinRod_data(); }
  void ballRollsDownASlope() {
    QFETCH(QString, planar);
    Trial trial("planar: " + planar.toStdString() + R"(
gravity: [0, -9.81]
bodies:
  ball: {mass: 7, position: [0.3, 0.4], shape: {sphere: 0.5}}
joints:
  slope: {type: rolling, between: [ground, ball], at: [0, 0]})");
    trial.runTo(1);
    CHECK_NEAR(trial["ball.vx"], 0.8 * 5 / 7 * 0.6 * g, tight);
    CHECK_NEAR(trial["ball.wz"], -2.0 * 5 / 7 * 0.6 * g, tight);
    CHECK_NEAR(trial["0.6*slope.fx + 0.8*slope.fy"], 7 * 0.8 * g, tight);
    CHECK_NEAR(trial["0.8*slope.fx - 0.6*slope.fy"], -2 * 0.6 * g, tight);
  }

  void ballCirclesOnATurntable() {
    Trial trial(R"(
gravity: [0, 0, -9.81]
bodies:
  table: {mass: 5, shape: {disc: 1}}
  ball: {mass: 1, position: [0.5, 0, 0.1], velocity: [0, 0.2, 0], shape: {sphere: 0.1}}
joints:
  motor: {type: revolute, between: [ground, table], at: [0, 0, 0], axis: z, drive: 3.5*t}
  touch: {type: rolling, between: [table, ball]})");
    trial.runTo(4);
    CHECK_NEAR(trial["ball.x"], 0.3 + 0.2 * std::cos(4), tight);
    CHECK_NEAR(trial["ball.y"], 0.2 * std::sin(4), tight);
    CHECK_NEAR(trial["touch.fx"], -0.2 * std::cos(4), tight);
    CHECK_NEAR(trial["touch.fz"], g, tight);
  }

  void leaningDiscRollsRoundACircle() {
    Trial trial(R"yaml(
gravity: [0, 0, -9.81]
parameters: {a: 0.3, spin: 4.292384983778322}
bodies:
  disc:
    mass: 1
    inertia: [0.0625, 0.125, 0.0625]
    position: [0, -0.5*sin(a), 0.5*cos(a)]
    orientation: {axis: x, angle: a}
    angular_velocity: [0, spin*cos(a), spin*sin(a) - 1]
joints:
  floor: {type: rolling, between: [ground, disc], at: [0, 0, 0], axis: [0, cos(a), sin(a)]})yaml");
    trial.runTo(2);
    const double radius = 0.5 * (4.292384983778322 - std::sin(0.3));
    CHECK_NEAR(trial["disc.x"], radius * std::sin(2), tight);
    CHECK_NEAR(trial["floor.fx"], -radius * std::sin(2), tight);
    CHECK_NEAR(trial["floor.fz"], g, tight);
  }
};

QTEST_APPLESS_MAIN(JointsTest)
#include "joints_test.moc"
