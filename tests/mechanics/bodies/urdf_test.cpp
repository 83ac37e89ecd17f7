#include <QtCore/qdir.h>
#include <QtCore/qtemporarydir.h>
#include <sys/stat.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "tests/mechanics/bodies/trial.h"
#include "tests/support/checks.h"

using namespace vinculum;

namespace {

constexpr double g = 9.81;

std::string link(const std::string& name, double mass, const std::string& origin = "",
                 const std::string& more = "") {
  return "<link name='" + name + "'><inertial><origin " + origin + "/><mass value='" + std::to_string(mass) +
         "'/><inertia ixx='0.2' iyy='0.3' izz='0.4' ixy='0' ixz='0' iyz='0'/></inertial>" + more +
         "</link>\n";
}

std::string joint(const std::string& name, const std::string& type, const std::string& parent,
                  const std::string& child, const std::string& more = "") {
  return "<joint name='" + name + "' type='" + type + "'><parent link='" + parent + "'/><child link='" +
         child + "'/>" + more + "</joint>\n";
}

/// The elements start on line 3.
std::string robot(const std::string& elements) {
  return "<robot name='r'>\n<link name='base'/>\n" + elements + "</robot>\n";
}

const std::string limit = "<limit lower='-1' upper='1' effort='1' velocity='1'/>";

const std::string doublePendulum = robot(
    link("upper", 2, "xyz='0.5 0 0'") + link("lower", 1, "xyz='0 0 0.25' rpy='0 0 1.5707963267948966'") +
    joint("shoulder", "continuous", "base", "upper",
          "<origin xyz='0 0 2'/><axis xyz='0 1 0'/><dynamics damping='0.7'/>") +
    joint("elbow", "revolute", "upper", "lower",
          "<origin xyz='1 0 0' rpy='0 1.5707963267948966 0'/><axis xyz='0 1 0'/>" + limit));

std::string pendulumWith(const char* typed, const QString& instead) {
  return QString::fromStdString(doublePendulum).replace(typed, instead).toStdString();
}

}  // namespace

class UrdfTest : public QObject {
  Q_OBJECT

  std::string write(const QString& name, const std::string& text) {
    const QString path = folder_.filePath(name);
    QDir().mkpath(QFileInfo(path).path());
    std::ofstream(path.toStdString()) << text;
    return path.toStdString();
  }

  QTemporaryDir folder_;

private slots:
  void armMovesAsItsTypedLagrangianDoes() {
    Trial arm(doublePendulum);
    Trial typed(R"(
coordinates: {a: {position: 0}, b: {position: 0}}
definitions:
  x: cos(a) + 0.25*cos(a + b)
  z: -sin(a) - 0.25*sin(a + b)
kinetic: ((0.3 + 2*0.25)*a'^2 + der(x)^2 + der(z)^2 + 0.2*(a' + b')^2)/2
potential: 9.81*(z - sin(a))
dissipation: 0.7*a'^2/2)");
    CHECK_NEAR(arm.runTo(2)["shoulder.angle"], typed.runTo(2)["a"], 1e-9);
    CHECK_NEAR(arm["elbow.angle"], typed["b"], 1e-9);
    CHECK_NEAR(arm["lower.z"], typed["2 + z"], 1e-9);
  }

  void filesAsPeopleSaveThemGiveTheSameMotion() {
    const double expected = Trial(doublePendulum)["der(elbow.rate)"];
    const QString wide = QChar(0xFEFF) + QString::fromStdString("<?xml version='1.0' encoding='UTF-16'?>\n" +
                                                                pendulumWith("'upper'", "'épaule'"));
    const std::string latin = "<?xml version='1.0' encoding='ISO-8859-1'?>\n";
    for (const std::string& bytes :
         {"\xEF\xBB\xBF" + pendulumWith("\n", "\r\n"),
          std::string(reinterpret_cast<const char*>(wide.utf16()), 2 * wide.size()),
          latin + QString::fromStdString(pendulumWith("'upper'", "'épaule'")).toLatin1().toStdString(),
          latin + pendulumWith("'upper'", "'&#233;paule'"), pendulumWith("'upper'", "'&#33109;'"),
          pendulumWith("'upper'", "'arm – 90°'"), pendulumWith("'upper'", "'π'"),
          pendulumWith("0.5 0 0", "0.5\t0\n  0"), pendulumWith("'0.2'", "' 0.2 '"),
          pendulumWith("'-1'", "'−1'")}) {
      QCOMPARE(Trial(loadDocument(write("mes modèles/bras 1.urdf", bytes)))["der(elbow.rate)"], expected);
    }
  }

  void aMisspeltElementOrAttributeIsWarnedOf() {
    for (const auto& [right, wrong] : {std::pair("axis", "axes"), {"origin", "orign"}, {"rpy", "RPY"}}) {
      const Model model = buildModel(documentFromText(pendulumWith(right, wrong)));
      CHECK_MENTIONS(model.warnings.at(0), std::string("did you mean '") + right);
    }
  }

  void sceneLocksAJointByChangingItsType() {
    write("arm.urdf", doublePendulum);
    const Trial trial(loadDocument(
        write("locked.yaml", "urdf: arm.urdf\ngravity: [0, 0, -9.81]\njoints: {elbow: {type: fixed}}")));
    CHECK_NEAR(trial["der(shoulder.rate)"], g * (1 + 1.25) / (0.8 + 0.2 + 1.25 * 1.25), 1e-12);
  }

  void sceneGivesJointsAStartADriveOrAnEffort() {
    write("arm.urdf", doublePendulum);
    Trial trial(loadDocument(write("held.yaml", R"(
urdf: arm.urdf
gravity: [0, 0, -9.81]
joints:
  shoulder: {angle: 2.5, effort: -9.81*(2*cos(2.5) + 0.25*cos(6.5))}
  elbow: {drive: 4})")));
    QVERIFY(trial.start.corrections.empty());
    trial.runTo(0.5);
    CHECK_NEAR(trial["der(shoulder.rate)"], 0, 1e-12);
    CHECK_NEAR(trial["shoulder.angle"], 2.5, 1e-9);
    CHECK_NEAR(trial["lower.x"], std::cos(2.5) + 0.25 * std::cos(6.5), 1e-9);
    CHECK_NEAR(trial["elbow.effort"], -0.25 * g * std::cos(6.5), 1e-8);
  }

  void prismaticPlanarFloatingAndFixedJoints() {
    Trial trial(robot(link("block", 1) + link("puck", 1) + link("stone", 1) + "<link name='tool'/>" +
                      joint("rail", "prismatic", "base", "block", "<origin rpy='0 0.5 0'/>" + limit) +
                      joint("ice", "planar", "base", "puck", "<origin rpy='0.3 0 0'/><axis xyz='0 0 1'/>") +
                      joint("air", "floating", "base", "stone", "<origin xyz='0 0 5'/>") +
                      joint("flange", "fixed", "stone", "tool", "<origin xyz='1 0 1'/>")));
    QCOMPARE(trial.start.positionFreedoms, 1 + 3 + 6);
    trial.runTo(1);
    CHECK_NEAR(trial["rail.distance"], g / 2 * std::sin(0.5), 1e-9);
    CHECK_NEAR(trial["puck.y"], -g / 2 * std::sin(0.3) * std::cos(0.3), 1e-9);
    CHECK_NEAR(trial["tool.z"], 6 - g / 2, 1e-9);
  }

  void mimicCouplesBothWays() {
    Trial trial(robot(link("heavy", 3) + link("light", 1) +
                      joint("a", "prismatic", "base", "heavy", "<axis xyz='0 0 1'/>" + limit) +
                      joint("b", "prismatic", "base", "light",
                            "<axis xyz='0 0 1'/><mimic joint='a' multiplier='-2' offset='0.1'/>" + limit)));
    QVERIFY(trial.start.corrections.empty());
    CHECK_NEAR(trial.runTo(1)["light.z"], 0.1 + g / 7, 1e-9);
  }

  void namesBecomeUsableInExpressions() {
    const Trial trial(robot(link("left-arm/1", 1, "xyz='2 0 0'") +
                            joint("left-arm/1", "continuous", "base", "left-arm/1")));
    CHECK_NEAR(trial["left_arm_1.x + left_arm_1_joint.angle"], 2, 1e-15);
  }

  void oneWarningNamesAllThatIsNotSimulated() {
    const Trial trial(
        robot(link("arm", 1, "", "<collision><geometry><sphere radius='1'/></geometry></collision>") +
              joint("pin", "revolute", "base", "arm", limit + "<dynamics friction='2'/>")));
    const std::vector<std::string>& warnings = trial.system->model().warnings;
    QCOMPARE(warnings.size(), 1U);
    for (const char* part : {"limits of pin", "friction in pin", "collisions of arm"})
      CHECK_MENTIONS(warnings[0], part);
  }

  void visualsArePlacedAndAMissingMeshOnlyWarns() {
    const std::string mesh = write("kit/meshes/hand.stl", "solid hand\nendsolid hand\n");
    const auto visual = [](const std::string& geometry) {
      return "<visual><origin xyz='0 1 0'/><geometry>" + geometry +
             "</geometry><material name='m'><color rgba='1 0 0 1'/></material></visual>";
    };
    const Trial trial(loadDocument(
        write("kit/urdf/hand.urdf",
              robot(link("hand", 1, "xyz='3 0 0'",
                         visual("<mesh filename='package://kit/meshes/hand.stl' scale='2 2 2'/>") +
                             visual("<mesh filename='lost.obj'/>")) +
                    joint("pin", "continuous", "base", "hand",
                          "<origin xyz='0 0 1' rpy='0 0 1.5707963267948966'/>")))));
    const Model& model = trial.system->model();
    QCOMPARE(model.warnings.size(), 1U);
    CHECK_MENTIONS(model.warnings[0], "lost.obj");
    const Shape& shape = model.shapes.at(0);
    QVERIFY(shape.kind == Shape::Kind::Mesh && shape.file == mesh && shape.colour == "#ff0000");
    const std::vector<double> place =
        Probe(*trial.system, {shape.at[0], shape.at[1], shape.at[2], shape.size[0]})(trial.frame);
    CHECK_BELOW(std::hypot(place[0] + 1, place[1], place[2] - 1), 1e-14);
    QCOMPARE(place[3], 2);
  }

  void meshesAreFoundHoweverTheirPathIsWritten() {
    const auto fileFor = [&](const std::string& reference) {
      const std::string visual = "<visual><geometry><mesh filename='" + reference + "'/></geometry></visual>";
      const Model model = buildModel(loadDocument(
          write("my kit/urdf/hand.urdf",
                robot(link("hand", 1, "", visual) + joint("pin", "continuous", "base", "hand")))));
      return model.warnings.empty()
                 ? std::filesystem::path(model.shapes.at(0).file).lexically_normal().string()
                 : model.warnings[0];
    };
    const std::string mesh = write("my kit/pièces/left hand.STL", "solid hand\nendsolid hand\n");
    for (const std::string& reference : std::vector<std::string>{
             "../pièces/left hand.STL", R"(..\pièces\left hand.stl)", "package://my kit/pièces/left hand.dae",
             "package://renamed/pi%C3%A8ces/left%20hand.STL", "file://" + mesh}) {
      QCOMPARE(fileFor(reference), mesh);
    }
    // Reading either of these would never end.
    QCOMPARE(mkfifo(qPrintable(folder_.filePath("my kit/urdf/pipe.stl")), 0600), 0);
    QVERIFY(QFile::link("/dev/zero", folder_.filePath("my kit/urdf/device.stl")));
    for (const char* reference : {"pipe.stl", "device.stl"})
      CHECK_MENTIONS(fileFor(reference), "no STL or OBJ file");
  }

  void sizesHaveLimits() {
    std::string links;
    for (int i = 0; i < 20000; ++i) links += "<link name='" + std::to_string(i) + "'/>";
    CHECK_MENTIONS(refusalOf(robot(links)), "20001 links; the limit");
    const std::string mesh = write("huge.stl", "");
    std::filesystem::resize_file(mesh, 201'000'000);
    CHECK_MENTIONS(
        refusalOf(pendulumWith("</inertial>", "</inertial><visual><geometry><mesh filename='" +
                                                  QString::fromStdString(mesh) + "'/></geometry></visual>")),
        "limit of 200 MB");
  }

  void faultsAreRefusedByNameAndLine() {
    const std::string pin = joint("pin", "continuous", "base", "arm");
    CHECK_MENTIONS(refusalOf(robot("<link name='arm'>\n" + pin)), "XML");
    CHECK_MENTIONS(refusalOf(robot(link("arm", 1) + joint("pin", "continuous", "base", "leg"))), "4: ");
    CHECK_MENTIONS(refusalOf(robot("<link name='arm'><inertial><mass value='x'/></inertial></link>\n" + pin)),
                   "3: this is not valid URDF");
    CHECK_MENTIONS(
        refusalOf(robot("<link name='arm'><inertial><mass value='1'/>\n"
                        "<inertia ixx='1' iyy='1' izz='3' ixy='0' ixz='0' iyz='0'/></inertial></link>\n" +
                        pin)),
        "4: body 'arm'");
    CHECK_MENTIONS(
        refusalOf(robot(link("arm", 1) + joint("pin", "continuous", "base", "arm", "<mimic joint='none'/>"))),
        "4: joint 'pin'");
    CHECK_MENTIONS(refusalOf(pendulumWith("0.7", "0,7")),
                   "5: damping cannot be '0,7': decimals take a point");
    CHECK_MENTIONS(refusalOf(pendulumWith("0 0 2", "0 0 ${height}")), "xacro");
    CHECK_MENTIONS(refusalOf("urdf: " + write("arm.urdf", doublePendulum) + "\njoints:\n  elbw: {angle: 1}"),
                   "'elbow'");
  }

  void builtInArmFollowsItsDrives() {
    Trial trial("robot-arm");
    CHECK_NEAR(trial.runTo(1, 1e-9)["follower.distance"], -0.02 * (1 + std::cos(1.6)), 1e-9);
    CHECK_NEAR(trial.frame.energyError, 0, 1e-7);
  }
};

QTEST_APPLESS_MAIN(UrdfTest)
#include "urdf_test.moc"
