// The program as a shell sees it: its files and statuses.

#include <QDir>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QTemporaryDir>
#include <memory>

#include "tests/support/checks.h"

namespace {

// x = cos(t)
const QByteArray oscillator =
    "parameters: {k: 1}\ncoordinates: {x: 1}\nkinetic: x'^2/2\npotential: k*x^2/2\n";

}  // namespace

class CommandsTest : public QObject {
  Q_OBJECT

  std::unique_ptr<QTemporaryDir> folder_;
  QByteArray out_, err_;

  int shell(const QString& script) {
    QProcess process;
    process.setWorkingDirectory(folder_->path());
    const QString programs = VINCULUM_BINARY_DIR "/bin";
    process.start("bash", {"-o", "pipefail", "-c", "PATH=\"$0:$PATH\"; " + script, programs});
    process.closeWriteChannel();
    process.waitForFinished(250'000);
    out_ = process.readAllStandardOutput();
    err_ = process.readAllStandardError();
    return process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1;
  }

  void write(const QString& name, const QByteArray& bytes) {
    QFile file(folder_->filePath(name));
    QVERIFY(file.open(QFile::WriteOnly));
    file.write(bytes);
  }

  QByteArray read(const QString& name) {
    QFile file(folder_->filePath(name));
    return file.open(QFile::ReadOnly) ? file.readAll() : QByteArray();
  }

  QString files() { return QDir(folder_->path()).entryList(QDir::Files).join(' '); }

  // Of the oscillator, each with all its cells and with x = cos(t); -1 if any is otherwise.
  static qsizetype wholeRows(const QByteArray& csv) {
    QList<QByteArray> lines = csv.split('\n');
    if (!lines.takeLast().isEmpty() || lines.isEmpty()) return -1;
    const qsizetype commas = lines.takeFirst().count(',');
    for (const QByteArray& line : lines) {
      const QList<QByteArray> cells = line.split(',');
      if (line.count(',') != commas ||
          !(std::abs(cells[1].toDouble() - std::cos(cells[0].toDouble())) < 1e-6))
        return -1;
    }
    return lines.size();
  }

private slots:
  void init() {
    folder_ = std::make_unique<QTemporaryDir>();
    write("s.yaml", oscillator);
  }

  void runWritesTheMotionAndItsSummary() {
    write("s.yaml", oscillator + "outputs: {twice: 2*x}\nevents: {'a \"zero\"\\': {when: x}}\n");
    QCOMPARE(shell("vinculum run s.yaml --end pi --sample pi/8 -o x.csv --summary x.json"), 0);
    QCOMPARE(out_ + err_, "");
    QCOMPARE(files(), "s.yaml x.csv x.json");
    QVERIFY(read("x.csv").startsWith(
        "t,x,der(x),twice,energy,energy_error,drift_position,drift_velocity\n0,1,0,2,0.5,"));
    QCOMPARE(wholeRows(read("x.csv")), 9);
    const QJsonObject summary = QJsonDocument::fromJson(read("x.json")).object();
    for (const char* key :
         {"method", "stages", "steps", "rejected", "iterations", "choice", "seconds", "setup_seconds",
          "max_energy_error", "max_drift_position", "max_drift_velocity"}) {
      QVERIFY2(summary.contains(key), key);
    }
    CHECK_NEAR(summary["final"]["twice"].toDouble(), -2, 1e-8);
    CHECK_NEAR(summary["events"][0]["t"].toDouble(), M_PI / 2, 1e-8);
    QCOMPARE(summary["events"][0]["name"].toString(), "a \"zero\"\\");
  }

  void optionsOverrideTheScene() {
    write("s.yaml", oscillator + "simulation: {tolerance: 1e-3, end: 7}\n");
    QCOMPARE(
        shell(
            "vinculum run - --set k=4 --set x=0 --set \"x'=2\" --start -1 --end 0 --step 1/8 --method GAUSS "
            "--stages 5 --summary - <s.yaml"),
        0);
    const QJsonObject summary = QJsonDocument::fromJson(out_).object();
    QCOMPARE(summary["method"].toString(), "gauss");
    QCOMPARE(summary["steps"].toInt(), 8);
    CHECK_NEAR(summary["final"]["x"].toDouble(), std::sin(2.0), 1e-12);
  }

  void optionsWithoutEffectAreNamed() {
    QCOMPARE(shell("vinculum run s.yaml --projection none --method gauss --no-output"), 0);
    QCOMPARE(err_, "");
    QCOMPARE(shell("vinculum run s.yaml --projection none --no-output"), 0);
    QVERIFY2(err_.contains("only to gauss and radau"), err_);
    QCOMPARE(shell("vinculum check bratu --step 0.1"), 0);
    QVERIFY2(err_.contains("--intervals"), err_);
  }

  void csvKeepsNumbersExactAndTextHarmless() {
    QCOMPARE(
        shell("vinculum run s.yaml --end 1 --sample 1 --columns '-x,max(x, 0.1+0.2) - x,1e-7/3,0.1+0.2'"), 0);
    QVERIFY2(
        out_.startsWith(
            "(-x),\"max(x, 0.1+0.2) - x\",1e-7/3,0.1+0.2\n-1,0,3.3333333333333334e-08,0.30000000000000004\n"),
        out_);
  }

  void pathsMayHaveSpacesAndAccents() {
    write("é t é.yaml", oscillator);
    QCOMPARE(shell("vinculum run s.yaml"), 0);
    QCOMPARE(wholeRows(out_), 1001);
    const QByteArray expected = out_;
    QCOMPARE(shell("LC_ALL=C vinculum run 'é t é.yaml' -o 'ré sultat.csv'"), 0);
    QCOMPARE(read("ré sultat.csv"), expected);
  }

  void otherCommandsReport() {
    QCOMPARE(shell("vinculum list"), 0);
    QVERIFY(out_.contains("\nskate "));
    QCOMPARE(shell("vinculum list skate | vinculum check - --set x2=0.7"), 0);
    QVERIFY2(out_.contains("2 in velocity, 3 in position") && out_.contains("0.7 -> 0.6"), out_);
    QCOMPARE(shell("vinculum explain s.yaml"), 0);
    QVERIFY2(out_.contains("x'' = -k*x\n"), out_);
    QCOMPARE(shell("vinculum explain s.yaml --latex"), 0);
    QVERIFY2(out_.contains("\\ddot{x} = -k\\,x\n"), out_);
  }

  void faultsHaveAStatusAndACause_data() {
    QTest::addColumn<QString>("script");
    QTest::addColumn<int>("status");
    QTest::addColumn<QString>("words");
    const auto row = [](const char* script, int status, const char* words) {
      QTest::newRow(script) << script << status << words;
    };
    row("vinculum", 2, "name a command");
    row("vinculum rnu s.yaml", 2, "did you mean 'run'");
    row("vinculum run", 2, "name a scene");
    row("vinculum run s.yaml --stpe 1", 2, "did you mean '--step'");
    row("vinculum run s.yaml --step 0", 2, "greater than 0");
    row("vinculum run s.yaml --step 0,5", 2, "write '0.5'");
    row("vinculum run s.yaml --set K=1", 2, "did you mean 'k'");
    row("vinculum run s.yaml --columns t,enrgy", 2, "did you mean 'energy'");
    row("vinculum run s.yaml -o --no-output", 2, "needs its FILE before --no-output");
    row("sed s/k.x/q/ s.yaml | vinculum run -", 2, "<stdin>:4:12: unknown name 'q'");
    row("vinculum run s.yaml -o ./s.yaml", 2, "would overwrite the scene");
    row("vinculum run - --summary s.yaml <s.yaml", 2, "would overwrite the scene");
    row("vinculum run s.yaml -o x --summary ./x", 2, "cannot both");
    row("vinculum run s.yaml --no-output --columns 'sqrt(x)'", 3, "'sqrt(x)' has no value");
    row("vinculum run pendlum", 4, "did you mean 'pendulum'");
    row("vinculum run absent.yaml", 4, "No such file");
    row("vinculum run s.yaml -o absent/x.csv", 4, "cannot write 'absent/x.csv'");
    row("vinculum run s.yaml -o .", 4, "Is a directory");
    row("vinculum run s.yaml >/dev/full", 4, "No space left");
    row("vinculum list >/dev/full", 4, "No space left");
  }

  void faultsHaveAStatusAndACause() {
    QFETCH(QString, script);
    QFETCH(int, status);
    QFETCH(QString, words);
    QCOMPARE(shell(script), status);
    QVERIFY2(err_.contains(words.toUtf8()), err_);
    QCOMPARE(out_, "");
    QCOMPARE(files(), "s.yaml");
    QCOMPARE(read("s.yaml"), oscillator);
  }

  void theWindowMayBeAbsent() {
    QCOMPARE(shell("cp \"$0/vinculum\" . && ./vinculum gui s.yaml"), 4);
    QVERIFY2(err_.contains("vinculum-gui"), err_);
  }

  void nothingIsLost_data() {
    QTest::addColumn<QString>("script");
    QTest::addColumn<int>("status");
    QTest::newRow("no value") << "vinculum run s.yaml -o x.csv --columns 't,x,log(x)'" << 3;
    QTest::newRow("disk full") << "ulimit -f 20; vinculum run s.yaml -o x.csv" << 4;
    QTest::newRow("Ctrl-C")
        << "vinculum run s.yaml -o x.csv --end 1e5 --step 1e-3 & "
           "while kill -0 $! && ! [ -s x.partial-2.csv ]; do sleep 0.01; done; kill -INT $!; wait $!"
        << 130;
  }

  void nothingIsLost() {
    QFETCH(QString, script);
    QFETCH(int, status);
    write("x.csv", "yesterday's");
    write("x.partial.csv", "this morning's");
    QCOMPARE(shell(script), status);
    QVERIFY2(err_.contains("'x.partial-2.csv'"), err_);
    QCOMPARE(read("x.csv") + read("x.partial.csv"), "yesterday'sthis morning's");
    QVERIFY(wholeRows(read("x.partial-2.csv")) > 0);
  }

  void aReplacedFileKeepsItsLinkAndMode() {
    QCOMPARE(shell("echo old >x.csv; chmod 600 x.csv; ln -s x.csv link; vinculum run s.yaml -o link; stat -c "
                   "%a%F link x.csv"),
             0);
    QCOMPARE(out_, "777symbolic link\n600regular file\n");
    QCOMPARE(wholeRows(read("x.csv")), 1001);
  }

  void aBaseSceneBringsItsFilesAndTheyAreSafe() {
    QCOMPARE(shell("mkdir robots; vinculum list arm >robots/r.urdf; echo 'urdf: r.urdf' >robots/a.yaml; "
                   "echo 'extends: a.yaml' >robots/b.yaml; echo mesh >m.stl"),
             0);
    write("s.yaml", "extends: robots/b.yaml\nview: [{mesh: [0, 0], file: m.stl}]\n");
    QCOMPARE(shell("vinculum check s.yaml"), 0);
    for (const QString path : {"robots/r.urdf", "robots/a.yaml", "robots/b.yaml", "m.stl"}) {
      QCOMPARE(shell("vinculum run s.yaml --end 0 -o " + path), 2);
      QVERIFY2(err_.contains("would overwrite a file that the scene reads"), err_);
    }
  }

  void aClosedPipeEndsQuietly() {
    QCOMPARE(shell("vinculum run s.yaml --end 1e5 --step 1e-3 | head -n 3"), 0);
    QCOMPARE(err_, "");
    QCOMPARE(wholeRows(out_), 2);
  }
};

QTEST_APPLESS_MAIN(CommandsTest)
#include "commands_test.moc"
