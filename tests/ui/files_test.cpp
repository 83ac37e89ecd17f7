#include <QDir>
#include <QDropEvent>
#include <QMessageBox>
#include <QMimeData>
#include <QProcess>
#include <QXmlStreamReader>

#include "tests/support/checks.h"
#include "tests/ui/driver.h"
#include "ui/export/film.h"
#include "ui/panels/code_edit.h"
#include "ui/viewport/viewport.h"
#include "ui/window/notice.h"

using namespace vinculum;
using namespace vinculum::ui;

namespace {

struct Outcome {
  int status;
  QByteArray out, errors;
};

/// A variable without a value is taken away.
Outcome run(const QString& program, const QStringList& arguments, const QStringList& variables = {}) {
  QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
  environment.remove("QT_QPA_PLATFORM");
  for (const QString& variable : variables) {
    if (variable.contains('='))
      environment.insert(variable.section('=', 0, 0), variable.section('=', 1));
    else
      environment.remove(variable);
  }
  QProcess process;
  process.setProcessEnvironment(environment);
  process.start(program, arguments);
  const bool ended = process.waitForFinished(300'000) && process.exitStatus() == QProcess::NormalExit;
  return {ended ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

Outcome command(const QStringList& arguments, const QStringList& variables = {}) {
  return run(VINCULUM_BINARY_DIR "/bin/vinculum", arguments, variables);
}

/// The sizes of the packets in an Ogg file (RFC 3533).
QList<int> oggPackets(const QByteArray& file) {
  QList<int> sizes{0};
  for (qsizetype page = 0; file.mid(page, 4) == "OggS";) {
    const QByteArray lacing = file.mid(page + 27, static_cast<uchar>(file[page + 26]));
    page += 27 + lacing.size();
    for (const uchar size : lacing) {
      page += size;
      sizes.back() += size;
      if (size < 255) sizes << 0;
    }
  }
  sizes.pop_back();
  return sizes;
}

bool isWellFormed(const QByteArray& xml) {
  QXmlStreamReader reader(xml);
  while (!reader.atEnd()) reader.readNext();
  return !xml.isEmpty() && !reader.hasError();
}

/// Through the shortcut and the file dialog.
bool exportWith(Driver& ui, const char* keys, const QString& name) {
  ui.window.notice().clear();
  ui.answerFile(ui.path(name));
  ui.press(keys);
  return QTest::qWaitFor([&] { return !ui.window.notice().text().isEmpty(); }, 90'000) &&
         ui.window.notice().text().startsWith("Wrote");
}

}  // namespace

class FilesTest : public QObject {
  Q_OBJECT

private Q_SLOTS:
  void opensByDialogDropAndRecentList() {
    Driver ui;
    const auto named = [&](const char* name) {
      return ui.session.scene() && ui.session.scene()->name == name;
    };
    ui.answerFile(ui.write("é one.yaml", QByteArray(pendulumText).replace("Test pendulum", "<i>One</i>")));
    ui.press("Ctrl+O");
    AWAIT(named("<i>One</i>"));
    QVERIFY(ui.session.playing());
    QCOMPARE(ui.find("title")->property("textFormat").toInt(), Qt::PlainText);

    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(ui.write("two.yaml", pendulumText))});
    QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent drop({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QCoreApplication::sendEvent(ui.window.windowHandle(), &enter);
    QCoreApplication::sendEvent(ui.window.windowHandle(), &drop);
    AWAIT(named("Test pendulum"));

    ui.press("Alt+F");
    AWAIT(ui.pick("recent"));
    AWAIT(ui.pick("one.yaml"));
    AWAIT(named("<i>One</i>"));
  }

  void editorMarksErrorsAndKeepsTheLastGoodModel() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    const auto good = ui.session.scene();
    ui.press("Ctrl+7");
    auto* edit = static_cast<CodeEdit*>(ui.find("editor", "QPlainTextEdit"));
    for (int line = 1; line < 9; ++line) ui.press("Down");
    ui.press("End");
    ui.type(" + gg");
    ui.press("Ctrl+Return");
    AWAIT(edit->markedLine() == 9);
    QVERIFY(ui.find("editorStatus")->property("text").toString().contains("'gg'"));
    QCOMPARE(ui.session.scene(), good);
    QVERIFY(colouredShare(edit->viewport()->grab().toImage()) > 1e-3);

    ui.click(ui.find("undo"));
    QCOMPARE(edit->text(), pendulumText);
    ui.type(" + 7");
    ui.click(ui.find("apply"));
    AWAIT(ui.session.scene() != good && ui.session.instants()[0].parameters);
    CHECK_NEAR(ui.frame().energy, 7, 1e-6);
    QCOMPARE(edit->markedLine(), 0);
    QCOMPARE(contentsOf(ui.path("scene.yaml")), pendulumText);

    ui.answerQuestion(QMessageBox::Cancel);
    ui.press("Ctrl+Q");
    AWAIT(ui.dialogsAnswered() == 1);
    QVERIFY(ui.window.isVisible());
    ui.answerQuestion(QMessageBox::Save);
    ui.press("Ctrl+Q");
    AWAIT(!ui.window.isVisible());
    QVERIFY(contentsOf(ui.path("scene.yaml")).contains("potential: g*y + 7\n"));
    QCOMPARE(QDir(ui.path("")).entryList(QDir::Files | QDir::Hidden), QStringList{"scene.yaml"});
  }

  void fileChangedOnDiskIsReloadedUnlessWorkWouldBeLost() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.write("scene.yaml", QByteArray(pendulumText).replace("Test pendulum", "Second"));
    AWAIT(ui.session.scene()->name == "Second");

    ui.press("Ctrl+7");
    ui.type("# mine ");
    ui.write("scene.yaml", QByteArray(pendulumText).replace("Test pendulum", "Third"));
    AWAIT(ui.window.findChild<QWidget*>("reload")->isVisible());
    QVERIFY(static_cast<CodeEdit*>(ui.find("editor", "QPlainTextEdit"))->text().contains("# mine"));
    ui.answerQuestion(QMessageBox::Cancel);
    ui.press("Ctrl+S");
    AWAIT(ui.dialogsAnswered() == 1);
    QVERIFY(contentsOf(ui.path("scene.yaml")).contains("Third"));
    ui.click(ui.find("reload"));
    AWAIT(ui.session.scene()->name == "Third");
  }

  void csvIsTheCommandLinesByteForByte() {
    QLocale::setDefault(QLocale(QLocale::German));
    Driver ui;
    QVERIFY(ui.open("skate"));
    QVERIFY(exportWith(ui, "Ctrl+Shift+E", "own.csv"));
    QCOMPARE(contentsOf(ui.path("own.csv")), command({"run", "skate"}).out);

    ui.fill(ui.find("slope", "QLineEdit"), "2,3");
    ui.press("Ctrl+2");
    ui.choose("method", "emprk");
    ui.choose("control", "Step");
    ui.fill(ui.find("value"), "0.07");
    QVERIFY(exportWith(ui, "Ctrl+Shift+E", "changed"));
    QCOMPARE(contentsOf(ui.path("changed.csv")),
             command({"run", "skate", "--set", "slope=2.3", "--method", "emprk", "--step", "0.07"}).out);

    QVERIFY(ui.open("bratu"));
    QVERIFY(exportWith(ui, "Ctrl+Shift+E", "solved.csv"));
    QCOMPARE(contentsOf(ui.path("solved.csv")), command({"solve", "bratu"}).out);
    QLocale::setDefault(QLocale::c());
  }

  void historyIsBoundedAndAnExportSaysWhatItLacks() {
    Driver ui;
    // Rows so wide that the history holds only a few thousand.
    QVERIFY(ui.openText(
        "parameters: {k: 1}\ncoordinates:\n  q[i=1..2000]: {position: 0}\nkinetic: sum(i=1..2000, "
        "der(q[i])^2)\n"
        "potential: k*q[1]^2\nview: [{sphere: [0, 0]}]\nsimulation: {end: 50, step: 0.01, method: euler}\n"));
    ui.press(".");
    ui.fill(ui.find("k", "QLineEdit"), "2");
    ui.press("Esc");
    AWAIT(ui.session.settled());
    ui.press("End");
    AWAIT(ui.session.settled() && ui.session.complete());
    const History& history = ui.session.runs()[0]->history();
    QCOMPARE(history.end(), 5001);
    CHECK_BELOW(static_cast<double>(history.end() - history.first()) * 4 * 2000 * sizeof(double), 256 << 20);
    QVERIFY(exportWith(ui, "Ctrl+Shift+E", "late.csv"));
    QVERIFY(ui.window.notice().text().contains(QString("The %1 rows before that").arg(history.first())));
    QCOMPARE(contentsOf(ui.path("late.csv")).count('\n'), history.end() - history.first() + 1);
  }

  void exportsPicturesPlotsAndSeries() {
    Driver ui;
    QVERIFY(ui.openText(QByteArray(pendulumText).replace("{end: 10}", "{end: 2}")));
    QVERIFY(exportWith(ui, "Ctrl+I", "view.png"));
    QVERIFY(colouredShare(QImage(ui.path("view.png"))) > 2e-3);
    QVERIFY(exportWith(ui, "Ctrl+P", "plot.png"));
    QVERIFY(colouredShare(QImage(ui.path("plot.png"))) > 1e-3);
    QVERIFY(exportWith(ui, "Ctrl+P", "plot.svg"));
    QVERIFY(isWellFormed(contentsOf(ui.path("plot.svg"))) &&
            contentsOf(ui.path("plot.svg")).contains(">energy_error<"));
    QVERIFY(exportWith(ui, "Ctrl+P", "plot.pdf"));
    QVERIFY(contentsOf(ui.path("plot.pdf")).startsWith("%PDF") &&
            contentsOf(ui.path("plot.pdf")).contains("/Font"));
    QVERIFY(!exportWith(ui, "Ctrl+P", "plot.doc"));
    QVERIFY(!QFile::exists(ui.path("plot.doc")));

    for (int i = 0; i < 3; ++i) ui.press("]");
    QVERIFY(exportWith(ui, "Ctrl+Shift+M", "a&b.pvd"));
    const QByteArray index = contentsOf(ui.path("a&b.pvd"));
    QVERIFY(isWellFormed(index) && index.contains("timestep=\"2\" file=\"a&amp;b_frames/000006.vtp\""));
    const QByteArray first = contentsOf(ui.path("a&b_frames/000000.vtp"));
    QVERIFY(isWellFormed(first) && first.contains("type=\"PolyData\"") &&
            first != contentsOf(ui.path("a&b_frames/000001.vtp")));

    // After three headers comes a packet for each frame, which is all but empty if the frame is a repeat.
    QVERIFY(exportWith(ui, "Ctrl+M", "film.ogv"));
    const QList<int> packets = oggPackets(contentsOf(ui.path("film.ogv")));
    QCOMPARE(packets.size(), 3 + 7);
    QVERIFY(std::ranges::min(packets.mid(3)) > 300);
  }

  void cancelledVideoLeavesTheOldFile() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.write("film.ogv", "old");
    ui.answerFile(ui.path("film.ogv"));
    ui.answerQuestion(QMessageBox::Yes);
    QTimer escape;
    connect(&escape, &QTimer::timeout, [] {
      if (QWidget* dialog = QApplication::activeModalWidget();
          dialog != nullptr && dialog->inherits("QProgressDialog"))
        QTest::keyClick(dialog, Qt::Key_Escape);
    });
    escape.start(50);
    ui.press("Ctrl+M");
    AWAIT(ui.window.notice().text().contains("cancelled"));
    QCOMPARE(contentsOf(ui.path("film.ogv")), "old");
    QCOMPARE(QDir(ui.path("")).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot).size(), 2);
  }

  void renderedVideosHaveFramesThatDiffer() {
    if (!hasFfmpeg()) QSKIP("ffmpeg is not installed");
    const QTemporaryDir folder;
    for (const QString ending : {"ogv", "mp4", "gif"}) {
      const QString path = folder.filePath("-y a:b." + ending);
      const Outcome made =
          command({"render", "skate", "-o", path, "--size", "320x200", "--speed", "20", "--fps", "10"});
      QVERIFY2(made.status == 0, made.errors);
      const QByteArray pixels =
          run("ffmpeg", {"-i", "file:" + path, "-f", "rawvideo", "-pix_fmt", "gray", "-"}).out;
      constexpr qsizetype frame = 320 * 200;
      QCOMPARE(pixels.size(), 6 * frame);
      for (qsizetype start = frame; start < pixels.size(); start += frame) {
        int changed = 0;
        for (qsizetype i = start; i < start + frame * 3 / 4; ++i)
          changed += std::abs(uchar(pixels[i]) - uchar(pixels[i - frame])) > 40 ? 1 : 0;
        QVERIFY2(changed > 20, qPrintable(ending));
      }
    }
  }

  void windowIsTheSameAtEveryScaleAndLocale() {
    const QTemporaryDir folder;
    QImage plain;
    // Few systems have it ready made. Without it only Qt turns German, and not the C library.
    run("localedef", {"-i", "de_DE", "-f", "UTF-8", folder.filePath("de_DE.UTF-8")});
    for (const double scale : {1.0, 1.5, 2.0}) {
      const QString path = folder.filePath("window.png");
      const Outcome made =
          command({"render", "double-pendulum", "--window", "--size", "1000x640", "--end", "1.5", "-o", path},
                  {"QT_SCALE_FACTOR=" + QString::number(scale), "LOCPATH=" + folder.path(),
                   scale > 1 ? "LC_ALL=de_DE.UTF-8" : "LC_ALL=C.UTF-8"});
      QVERIFY2(made.status == 0, made.errors);
      QCOMPARE(QImage(path).size(), QSize(1000, 640) * scale);
      const QImage small = QImage(path).scaled(100, 64, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
      if (plain.isNull()) plain = small;
      int unlike = 0;
      for (int i = 0; i < 6400; ++i)
        unlike += std::abs(qGray(small.pixel(i % 100, i / 100)) - qGray(plain.pixel(i % 100, i / 100))) > 40
                      ? 1
                      : 0;
      CHECK_BELOW(unlike, 20);
    }
  }

  void withoutOpenGlThePlotsWorkAndTheViewSaysWhy() {
    const QTemporaryDir folder;
    const Outcome made = command({"render", "skate", "--window", "-o", folder.filePath("a.png")},
                                 {"QT_XCB_GL_INTEGRATION=none"});
    QCOMPARE(made.status, 0);
    QVERIFY2(made.errors.contains("OpenGL 3.2"), made.errors);
    const QImage window(folder.filePath("a.png"));
    QVERIFY(colouredShare(window.copy(100, 100, 800, 380)) > 1e-3);
    QVERIFY(colouredShare(window.copy(0, 640, 900, 160)) > 5e-3);
  }

  void withoutADisplayThereIsOneClearMessage() {
    const Outcome refused = command({"gui", "pendulum"}, {"DISPLAY"});
    QCOMPARE(refused.status, 2);
    QVERIFY2(refused.errors.contains("no display") && refused.errors.count('\n') == 1, refused.errors);
    const QTemporaryDir folder;
    QCOMPARE(command({"render", "skate", "-o", folder.filePath("a.png")}, {"DISPLAY"}).status, 0);
    QVERIFY(colouredShare(QImage(folder.filePath("a.png"))) > 1e-3);
  }

  void renderRefusesWhatItCannotDo() {
    const QTemporaryDir folder;
    const QString path = folder.filePath("a.png");
    QCOMPARE(command({"render", "skate"}).status, 2);
    QCOMPARE(command({"render", "skate", "-o", path, "--size", "big"}).status, 2);
    QCOMPARE(command({"render", "skate", "-o", path, "--time", "1e9"}).status, 2);
    QCOMPARE(command({"render", "skate", "-o", path, "--set", "slop=1"}).status, 2);
    QCOMPARE(command({"render", "skate", "-o", folder.filePath("none/a.ogv")}).status, 4);
    QVERIFY(QDir(folder.path()).isEmpty());
  }
};

WINDOW_TEST_MAIN(FilesTest)
#include "files_test.moc"
