#include <cmath>
#include <complex>
#include <numbers>

#include "mechanics/analysis/modes.h"
#include "tests/mechanics/bodies/trial.h"
#include "tests/support/checks.h"

using namespace vinculum;
using std::numbers::pi;

namespace {

constexpr double g = 9.81;

using Figures = std::vector<std::pair<const char*, double>>;

/// The largest error, relative where a figure exceeds 1.
double errorOf(const Trial& trial, const Figures& figures) {
  double largest = 0;
  for (const auto& [expression, expected] : figures) {
    const double error = std::abs(trial[expression] - expected) / std::max(1.0, std::abs(expected));
    if (!(error <= largest)) largest = error;
  }
  return largest;
}

/// Those that are not zero, by rising size, and one of each conjugate pair.
std::vector<std::complex<double>> eigenvaluesOf(const Trial& trial) {
  std::vector<std::complex<double>> values;
  for (const Mode& mode : findModes(*trial.system, {}, {}).modes) {
    if (mode.eigenvalue != 0.0 && mode.eigenvalue.imag() >= 0) values.push_back(mode.eigenvalue);
  }
  return values;
}

double bicycleGrowth(const char* speed) {
  double fastest = -1e9;
  for (const auto value : eigenvaluesOf(Trial("bicycle-bodies", {{"push", "0"}, {"speed", speed}}))) {
    fastest = std::max(fastest, value.real());
  }
  return fastest;
}

const char* const parallelogram = R"(
gravity: [0, -9.81, 0]
bodies:
  left: {mass: 1, inertia: [1/12, 0, 1/12], position: [0, -0.5, 0]}
  coupler: {mass: 1, inertia: [0, 1/3, 1/3], position: [1, -1, 0]}
  right: {mass: 1, inertia: [1/12, 0, 1/12], position: [2, -0.5, 0]}
joints:
  a: {type: revolute, between: [ground, left], at: [0, 0, 0], axis: z}
  b: {type: revolute, between: [left, coupler], at: [0, -1, 0], axis: z}
  c: {type: revolute, between: [coupler, right], at: [2, -1, 0], axis: z}
  d: {type: revolute, between: [ground, right], at: [2, 0, 0], axis: z})";

const char* const top = R"yaml(
gravity: [0, 0, -9.81]
parameters: {tilt: 0, precession: 0, spin: 200}
bodies:
  top:
    mass: 2
    inertia: [0.02, 0.02, 0.03]
    position: [0.2*sin(tilt), 0, 0.2*cos(tilt)]
    orientation: {axis: y, angle: tilt}
    angular_velocity: [spin*sin(tilt), 0, spin*cos(tilt) + precession]
joints:
  tip: {type: spherical, between: [ground, top], at: [0, 0, 0]})yaml";

}  // namespace

/// Public benchmarks, built from bodies and joints. The final states are those of the same mechanisms in
/// joint angles, integrated in extended precision; the data are from the IFToMM Library of Computational
/// Benchmark Problems unless a scene names another source.
class ReferencesTest : public QObject {
  Q_OBJECT

private slots:
  void andrewsSqueezer() {
    const Figures figures{
        {"q1", 15.810771195153707},      {"q2", -15.756371058411839},     {"q3", 0.0408222401196458},
        {"q4", -0.5347301163420796},     {"q5", 0.524409965879954},       {"q6", 0.5347301163420796},
        {"q7", 1.048080741041938},       {"der(q1)", 1139.9203022591062}, {"der(q2)", -1424.3792951775401},
        {"der(q3)", 11.032911910618594}, {"der(q4)", 19.29337410503204},  {"der(q5)", 0.5735699148295025},
        {"der(q6)", -19.29337410503204}, {"der(q7)", 0.3231791492491309}};
    CHECK_BELOW(errorOf(Trial("andrews-bodies").runTo(0.03), figures), 1e-8);
  }

  void doubleFourBar_data() {
    QTest::addColumn<QString>("planar");
    QTest::newRow("in the plane") << "true";
    QTest::newRow("in space") << "false";
  }
  void doubleFourBar() {
    QFETCH(QString, planar);
    Trial trial("planar: " + planar.toStdString() + R"(
gravity: [0, -9.81]
bodies:
  crank[i=0..2]: {mass: 1, shape: {rod: {from: [i, 0], to: [i, 1]}}, velocity: [0.5, 0]}
  coupler[i=1..2]: {mass: 1, shape: {rod: {from: [i - 1, 1], to: [i, 1]}}}
joints:
  foot[i=0..2]: {type: revolute, between: [ground, "crank[i]"], at: [i, 0], axis: z}
  left[i=1..2]: {type: revolute, between: ["crank[i-1]", "coupler[i]"], at: [i - 1, 1], axis: z}
  right[i=1..2]: {type: revolute, between: ["coupler[i]", "crank[i]"], at: [i, 1], axis: z})");
    CHECK_NEAR(trial.frame.energy, 35.835, 1e-12);
    const Figures figures{{"2*crank[0].x", 0.3284581115408154},
                          {"2*crank[2].y", 0.944518538178601},
                          {"coupler[2].vx", 1.4230514702069441},
                          {"foot[1].angle", -31.750597186986102},
                          {"foot[2].rate", -1.5066421808418293}};
    CHECK_BELOW(errorOf(trial.runTo(10), figures), 1e-8);
  }

  void bricardLinkage() {
    Trial trial("bricard-bodies");
    QCOMPARE(trial.report().equations, 30);
    QCOMPARE(trial.report().rank, 29);
    QCOMPARE(trial.start.positionFreedoms, 1);
    const Figures figures{{"hinge0.angle", 0.0002690488833245787},
                          {"hinge1.angle", -0.00026897651549255753},
                          {"hinge4.angle", 0.00026904888332457134},
                          {"hinge0.rate", 0.032462011740998005},
                          {"hinge3.rate", -0.032444551051542446}};
    CHECK_BELOW(errorOf(trial.runTo(10), figures), 1e-8);
  }

  void flyballGovernor() {
    Trial trial(R"yaml(
gravity: [0, 0, -9.81]
definitions:
  side[i=1..2]: 3 - 2*i
  c: cos(30*deg)
bodies:
  shaft: {density: 3000, position: [0, 0, 0.5], shape: {box: [0.01, 0.01, 1]}}
  slider: {density: 3000, position: [0, 0, 0.5], shape: {box: [0.1, 0.1, 0.1]}}
  arm[i=1..2]:
    density: 3000
    position: ["side[i]*(0.05 + c/2)", 0, 0.75]
    orientation: {axis: y, angle: "side[i]*30*deg"}
    shape: {box: [1, 0.01, 0.01]}
  ball[i=1..2]: {mass: 5, position: ["side[i]*(0.05 + c)", 0, 0.5]}
joints:
  bearing: {type: revolute, between: [ground, shaft], at: [0, 0, 0], axis: z, rate: 2*pi}
  sleeve: {type: prismatic, between: [shaft, slider], axis: z, rate: 0}
  hinge[i=1..2]: {type: revolute, between: [shaft, "arm[i]"], at: ["side[i]*0.05", 0, 1], axis: [0, "side[i]", 0], rate: 0}
  weld[i=1..2]: {type: fixed, between: ["arm[i]", "ball[i]"]}
springs:
  spring[i=1..2]:
    between: ["arm[i]", slider]
    at: [["side[i]*(0.05 + c/2)", 0, 0.75], ["side[i]*0.05", 0, 0.5]]
    stiffness: 8e5
    damping: 4e4
    length: 0.5)yaml");
    const Figures figures{{"bearing.angle", 55.93540990910238},
                          {"slider.z", 0.6196229170613656},
                          {"hinge[1].angle + 30*deg", 0.3900737018446451},
                          {"bearing.rate", 5.548203622654927},
                          {"sleeve.rate", -0.7476033541643324},
                          {"hinge[2].rate", 0.8084670513455774}};
    CHECK_BELOW(errorOf(trial.runTo(10, 1e-11), figures), 1e-8);
  }

  void rollingDisc() {
    const double yaw = -5.499746273482608, lean = 0.09103896182836517;
    const Figures figures{{"coin.x", -3.00087748273945 + 0.5 * std::sin(lean) * std::sin(yaw)},
                          {"coin.y", -1.1865646474424645 - 0.5 * std::sin(lean) * std::cos(yaw)},
                          {"tilt", lean},
                          {"der(tilt)", -0.10044227672752473},
                          {"coin.wz", 0.07195729044616961 + 3.9936722028540506 * std::sin(lean)}};
    CHECK_BELOW(errorOf(Trial("rolling-coin").runTo(10), figures), 1e-8);
  }

  void bicycle() {
    Trial trial("bicycle-bodies");
    CHECK_NEAR(trial.frame.energy, 1837.03117631, 1e-7);
    const double yaw = 0.23830969660767828, lean = 1.4085545085969132e-05;
    const Figures figures{{"rear_wheel.x", 89.96758077177408 - 0.3 * std::sin(lean) * std::sin(yaw)},
                          {"rear_wheel.y", 21.171538151056232 + 0.3 * std::sin(lean) * std::cos(yaw)},
                          {"yaw", yaw},
                          {"lean", lean},
                          {"steering.angle", 2.6869065630267476e-05},
                          {"rear_hub.angle", -308.2728880410908},
                          {"front_hub.angle", -264.3257788517839},
                          {"der(lean)", -0.00013001691962517936},
                          {"steering.rate", -0.0001436669477017465},
                          {"rear_hub.rate", -15.408140322830935},
                          {"front_hub.rate", -13.206977423697237}};
    CHECK_BELOW(errorOf(trial.runTo(20), figures), 1e-8);
  }

  void bicycleHasThePublishedEigenvalues() {
    const auto values = eigenvaluesOf(Trial("bicycle-bodies", {{"push", "0"}, {"speed", "5"}}));
    QCOMPARE(values.size(), 3U);
    CHECK_BELOW(std::abs(values[0] + 0.32286642900409), 1e-10);
    CHECK_BELOW(std::abs(values[1] - std::complex(-0.77534188219585, 4.46486771378823)), 1e-10);
    CHECK_BELOW(std::abs(values[2] + 14.0783896927982), 1e-10);
  }

  void bicycleIsStableBetweenTheWeaveAndCapsizeSpeeds() {
    QVERIFY(bicycleGrowth("4.292382535") > 0);
    QVERIFY(bicycleGrowth("4.292382545") < 0);
    QVERIFY(bicycleGrowth("6.024262015") <= 0);
    QVERIFY(bicycleGrowth("6.024262025") > 0);
  }

  void uprightTopNutatesAndPrecesses() {
    const auto values = eigenvaluesOf(Trial(top));
    const double root = std::sqrt(6 * 6 - 4 * 0.1 * 0.4 * g);  // J3 spin = 6, and J1 = 0.1 about the tip
    QCOMPARE(values.size(), 2U);
    CHECK_BELOW(std::abs(values[0] - std::complex(0.0, (6 - root) / 0.2)), 1e-10);
    CHECK_BELOW(std::abs(values[1] - std::complex(0.0, (6 + root) / 0.2)), 1e-10);
  }

  void leaningTopNutatesAboutItsSteadyPrecession() {
    // J3 (spin + p cos a) p = J1 p^2 cos a + m g l
    const Trial trial(
        top, {{"tilt", "0.7"}, {"precession", "0.5"}, {"spin", "(0.07*0.25*cos(0.7) + 0.4*9.81)/0.015"}});
    const double k = 0.4 * g / 0.1;
    const double nutation = std::sqrt(0.25 - 2 * k * std::cos(0.7) + k * k / 0.25);
    CHECK_BELOW(std::abs(eigenvaluesOf(trial).back() - std::complex(0.0, nutation)), 1e-9);
  }

  void spinAboutTheMiddleAxisIsUnstable() {
    const Trial trial("\nbodies:\n  b: {mass: 1, inertia: [2, 3, 4], angular_velocity: [0, 5, 0]}");
    double growth = 0;
    for (const auto value : eigenvaluesOf(trial)) growth = std::max(growth, value.real());
    CHECK_NEAR(growth, 5 / std::sqrt(8), 1e-10);
  }

  void driftingBrickWobblesAboutItsLargestMoment() {
    const Trial trial(
        "\nbodies:\n  b: {mass: 1, inertia: [2, 3, 4], velocity: [1, 2, 3], angular_velocity: [0, 0, 5]}");
    const auto values = eigenvaluesOf(trial);
    QCOMPARE(values.size(), 2U);
    CHECK_BELOW(std::abs(values[0] - std::complex(0.0, 5 / std::sqrt(3))), 1e-10);
    CHECK_BELOW(std::abs(values[1] - std::complex(0.0, 5.0)), 1e-10);  // a fixed tilt, seen from the body
  }

  void uprightCoinWobbles() {
    const auto values = eigenvaluesOf(Trial("rolling-coin", {{"lean", "0"}, {"lean_rate", "0"}}));
    QCOMPARE(values.size(), 1U);
    CHECK_BELOW(std::abs(values[0] - std::complex(0.0, std::sqrt(22.704))), 1e-10);
  }

  void parallelogramIsRedundantOutOfItsPlaneOnly() {
    const Trial trial(parallelogram);
    const bodies::LinkageReport report = trial.report();
    QCOMPARE(report.equations, 20);
    QCOMPARE(report.rank, 17);
    std::vector<std::string> outOfPlane;
    for (const std::string joint : {"a", "b", "c", "d"}) {
      for (const char* part : {".fz", ".tx", ".ty"}) outOfPlane.push_back(joint + part);
    }
    QVERIFY(report.undetermined == outOfPlane);
    CHECK_NEAR(trial["a.fy"], 1.5 * g, 1e-10);
  }

  void parallelogramSwingsAtItsPeriod() {
    const auto values = eigenvaluesOf(Trial(parallelogram));
    QCOMPARE(values.size(), 1U);
    CHECK_NEAR(2 * pi / values[0].imag(), 1.83128, 5e-6);
    CHECK_NEAR(Trial(parallelogram, {{"a.angle", "1e-4"}}).runTo(1.25 * 1.83128)["a.angle"], 0, 1e-4 * 3e-5);
  }
};

QTEST_APPLESS_MAIN(ReferencesTest)
#include "references_test.moc"
