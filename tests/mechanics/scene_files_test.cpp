// Scenes as people save, type and mistype them.

#include <QRegularExpression>
#include <QStringEncoder>
#include <locale>

#include "mechanics/analysis/derivation_page.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "tests/support/checks.h"

using namespace vinculum;

namespace {

const QString clean =
    "name: Pendule à ressort\n"
    "parameters:\n"
    "  m: 0.001\n"
    "  g: {value: 9.81, unit: m/s^2}\n"
    "coordinates:\n"
    "  x: {position: 1, velocity: \"atan2(0, 1)\"}\n"
    "  y:\n"
    "    position: 0\n"
    "kinetic: m/2 * (x'^2 + y'^2)\n"
    "potential: -m*g*y*pi\n"
    "constraints:\n"
    "  holonomic:\n"
    "    rod: x^2 + y^2 - 1\n"
    "simulation: {method: spark, step: 0.1}\n";

const std::string particle = "coordinates: {x: 0, y: 0}\nkinetic: x'^2 + y'^2\n";

QString with(const QString& from, const QString& to) {
  return QString(clean).replace(from, to);
}

// All that a scene means, or why it is refused.
QString meaningOf(const QByteArray& bytes) {
  Document document{"f", "", bytes.toStdString()};
  try {
    const auto system = std::make_shared<const System>(buildModel(documentFromText(document.text)));
    const Model& model = system->model();
    Simulation simulation(system, model.settings);
    return QString::fromStdString(derivationAsText(model.name, derive(model))) +
           QString::number(simulation.finish().position[0], 'g', 17);
  } catch (const Error& error) {
    return QString::fromStdString((error.failure() == Failure::Input ? "" : "wrong status ") +
                                  describe(error, document));
  }
}

}  // namespace

class SceneFilesTest : public QObject {
  Q_OBJECT

private slots:
  void sameAsAClean_data() {
    QTest::addColumn<QByteArray>("bytes");
    const auto encoded = [](QStringConverter::Encoding encoding, bool mark) -> QByteArray {
      return QStringEncoder(encoding, mark ? QStringConverter::Flag::WriteBom
                                           : QStringConverter::Flag::Default)(with("\n", "\r\n"));
    };
    QTest::newRow("UTF-8 with a mark") << encoded(QStringConverter::Utf8, true);
    QTest::newRow("UTF-16") << encoded(QStringConverter::Utf16LE, true);
    QTest::newRow("UTF-16 without a mark") << encoded(QStringConverter::Utf16BE, false);
    QTest::newRow("fenced") << ("```yaml\n" + clean + "```\n").toUtf8();
    QTest::newRow("UTF-32") << encoded(QStringConverter::Utf32LE, true);
    QTest::newRow("Windows-1252")
        << clean.toLatin1().replace("'", "\x92").replace("- 1", "\x96 1").replace("y^2", "y\xB2");
    const std::vector<std::pair<QString, QString>> changes{{"\n", "\r"},
                                                           {"\n", " \t\n"},
                                                           {"  ", "\t"},
                                                           {"\n  m:", "\n\tm:"},
                                                           {": ", ":\t"},
                                                           {"  ", "\u00A0\u00A0"},
                                                           {": ", ":\u00A0"},
                                                           {"-", "−"},
                                                           {"'", "′"},
                                                           {"'", "’"},
                                                           {"'^2", "'²"},
                                                           {"*", "·"},
                                                           {"*", "×"},
                                                           {"pi", "π"},
                                                           {"\"atan2(0, 1)\"", "“atan2(0, 1)”"},
                                                           {"\"atan2(0, 1)\"", "‘atan2(0, 1)’"},
                                                           {"-m*g*y*pi", "“-m*g*y*pi”"},
                                                           {"kinetic", "Kinetic"},
                                                           {"position", "POSITION"},
                                                           {"spark", "SPARK"},
                                                           {"kinetic", "ki\u00ADnet\u00ADic"},
                                                           {"0.001", "1e-3"},
                                                           {"0.001", "1E-3"},
                                                           {"0.001", ".001"},
                                                           {"name", "---\nformat: 1\nname"},
                                                           {" + y'", "\n  + y'"},
                                                           {"^2 - 1", "^2 = 1"}};
    for (const auto& [from, to] : changes)
      QTest::newRow(qUtf8Printable(from + " as " + to)) << with(from, to).toUtf8();
  }

  void sameAsAClean() {
    QFETCH(QByteArray, bytes);
    static const QString expected = meaningOf(clean.toUtf8());
    QVERIFY(expected.contains("Equations of motion"));
    QCOMPARE(meaningOf(bytes), expected);
  }

  void refusedWithPlaceAndMend_data() {
    QTest::addColumn<QString>("scene");
    QTest::addColumn<QString>("pattern");
    const auto row = [](const QString& scene, const char* pattern) {
      QTest::newRow(pattern) << scene << pattern;
    };
    const auto adding = [&](const char* lines, const char* pattern) {
      row(QString::fromStdString(particle + lines), pattern);
    };
    row(with("kinetic", "kinetc"), "9:1: unknown key 'kinetc'; did you mean 'kinetic'");
    row(with("*g*", "*G*"), "10:15: unknown name 'G'; did you mean 'g'");
    row(with("m*g", "mg"), "10:13: .*write 'm\\*g'");
    row(with("  m:", "  g:"), "4:3: the key 'g' is repeated; it first stands on line 3");
    row(with("potential", "KINETIC"), "10:1: the key 'KINETIC' is repeated");
    row(with("  m:", "  x: 1\n  m:"), "7:3: 'x' is declared twice");
    row(with("y^2 - 1", "y' - 1"), "13:10: the holonomic constraint 'rod' may not depend on the velocity y'");
    row(with("holonomic", "nonholonomic"), "13:10: .* has no velocity in it");
    row(with("0.001", "0,5"), "3:7: .*write '0.5'");
    row(with("9.81", "9,81"), "4:14: .*write '9.81'");
    row(with("0.001", ".nan"), "3:6: '.nan' is not a finite number");
    row(with("0.001", "1e999"), "3:6: '1e999' is outside the range");
    row(with("0.001", "sqrt(-g)"), "3:6: the parameter 'm' does not come to a finite number");
    row(with("0.001", "t"), "3:6: the parameter 'm' changes with time");
    row(with("0.001", ""), "3:3: 'm' has no value");
    row(with("\"", ""), "6:30: .*quotes: \"atan2\\(0, 1\\)\"");
    row(with("position: 1", "position: x[1]"), "6:18: .*quotes: \"x\\[1\\]\"");
    row(with("position: 1", "position:1"), "6:7: .*write 'position: 1'");
    row(with("position: 1", "position: y"), "6:17: this must be constant");
    row(with("position: 1", "momentum: 1"), "6:17: 'momentum' needs a 'hamiltonian'");
    row(with("0.1}", "0}"), "14:35: 'step' must be greater than 0");
    row(with("0.1}", "-1}"), "14:35: 'step' must be greater than 0, but is -1");
    row(with("0.1}", "1, end: -1}"), "14:43: the end, -1, is before the start");
    row(with("0.1}", "1, tolerance: 1e-6}"), "14:49: give either 'step'");
    row(with("spark", "sprak"), "14:22: .*did you mean 'spark'");
    row(with("0.1}", "0.1"), "14:13: this bracket is not closed");
    row(with("m: 0.001", "m: 1\n\tp:\n\t\t\t\tvalue: 1\n     q: 2"), "4:1: this line is indented with a tab");
    row(with("name", "format: 2\nname"), "1:9: .*format 2.*up to 1");
    row(with("potential", "\x04potential"), "10:1: a control character");
    row(with("potential", "---\npotential"), "11:1: a file holds one scene");
    row("", "1:1: the scene is empty");
    row("coordinates: {x: 0, y: 0}\nkinetic: x'^2\n", "1:21: .*inertia");
    adding("potential: 2x", "3:13: .*write '2\\*x'");
    adding("potential: sin x", "3:16: .*write 'sin\\(x\\)'");
    adding("potential: ln(x)", "3:12: .*did you mean 'log'");
    adding("potential: sin^2(x)", "3:15: .*as in sin\\(x\\)\\^2");
    adding("potential: - x", "3:12: .*takes no space after it");
    adding("potential: [x + 1]*2", "3:19: .*group with");
    adding("potential: \u03BC\nparameters: {\u00B5: 1}", "3:12: .*can look alike");
    adding("potential: x/0", "3:14: division by zero");
    adding("potential: \"π + θ\"", "3:17: unknown name 'θ'");
    adding("potential: >\n  x +\n  y + z\n", "5:7: unknown name 'z'");
    adding("potential: x''", "3:12: 'potential' may not depend on the acceleration");
    adding("potential: mom(x)", "3:12: 'potential' may not depend on the momentum");
    adding("potential: x + mom(2)", "3:16: mom\\(\\) takes the name of a coordinate");
    adding("lagrangian: x", "3:1: give the energies one way");
    adding("definitions: {a: b, b: 1 + c, c: a}", "3:34: circular definition: a -> b -> c -> a");
    adding("definitions: {energy: 1}", "3:15: 'energy' is a reserved name");
    adding("definitions:\n  w[i=1..3]: w[i-1]", "4:14: 'w\\[0\\]' is out of range");
    adding("definitions:\n  w[i=1..2.5]: 1", "4:7: .*must be whole");
    adding("outputs: {=cmd: 1}", "3:11: '=cmd' cannot be a name");
    adding("outputs: {jerk: x'''}", "3:17: .*up to the second");
    adding("forces: {z: 1}", "3:10: a force acts on a coordinate");
    adding("potential: lambda(c)\nconstraints: {holonomic: {c: y}}",
           "3:12: 'potential' may not depend on the multiplier");
    adding("gravity: [0, -9,81]", "3:14: .*write '-9.81'");
    adding("gravity: [0, −9,81]", "3:14: .*write '−9.81'");
    adding("gravity: [0, x*0,5]", "3:14: .*write 'x\\*0.5'");
    adding("parameters: {a: 0,5, b: 1,5}", "3:17: .*write '0.5'");
    adding("parameters:\n  a: 1,000", "4:7: .*or for thousands '1000'");
    adding("outputs: {a: min(1, x), b: min(2, x)}", "3:14: .*quotes: \"min\\(1, x\\)\"");
    adding("potential: max(x, 0,5)", "3:20: .*write '0.5'");
    adding("potential: x^2'", "3:15: a prime on a number");
    adding("potential: 1e\u00AD3*x", "3:14: .*soft hyphen");
    adding("potential: \u00ADx", "3:12: .*soft hyphen");
    row("extends: pendulum\nsimulation: {step: 1, tolerance: 1e-3}", "2:34: give either 'step'");
    row("extends: pendulum\npotential: y\nPotential: x", "3:1: the key 'Potential' is repeated");
    row("extends: arm", "1:10: .*write 'urdf: arm.urdf'");
    adding("unknowns: {u: {}}", "3:1: .*use 'vinculum solve'");
  }

  void refusedWithPlaceAndMend() {
    QFETCH(QString, scene);
    QFETCH(QString, pattern);
    const QString message = meaningOf(scene.toUtf8());
    QVERIFY2(message.contains(QRegularExpression("^f:" + pattern)), qUtf8Printable(message));
  }

  void anExtensionReplacesKeysInAnyCaseAndNamesInTheirOwn() {
    const Model base = buildModel(loadDocument("spatial-chain"));
    const Model model = buildModel(documentFromText(
        "Extends: Spatial-Chain\nParameters: {N: 3, n: 4}\nSimulation: {End: 2, Step: 0.5}"));
    QVERIFY(base.settings.tolerance && !model.settings.tolerance);
    QCOMPARE(model.settings.step, std::optional(0.5));
    QCOMPARE(model.settings.end, 2.0);
    QCOMPARE(model.parameters.size(), base.parameters.size() + 1);
    QCOMPARE(model.scope->valueOf(model.scope->expression("10*N + n")), 34.0);
  }

  void aDecimalCommaLocaleChangesNothing() {
    struct Comma : std::numpunct<char> {
      char do_decimal_point() const override { return ','; }
    };
    const QString expected = meaningOf(clean.toUtf8());
    const std::locale before = std::locale::global(std::locale(std::locale::classic(), new Comma));
    const QString meaning = meaningOf(clean.toUtf8());
    std::locale::global(before);
    QCOMPARE(meaning, expected);
  }

  void faultIsShownUnderItsLine() {
    QVERIFY(meaningOf((particle + "potential: π*zz\n").c_str())
                .endsWith("\n  potential: π*zz\n               ^"));
  }
};

QTEST_APPLESS_MAIN(SceneFilesTest)
#include "scene_files_test.moc"
