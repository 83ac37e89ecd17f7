#include <sys/resource.h>

#include <QDir>
#include <QDropEvent>
#include <QLabel>
#include <QMenu>
#include <QMessageBox>
#include <QMimeData>
#include <QProcess>
#include <QScopeGuard>
#include <QTextDocumentFragment>
#include <QWindow>
#include <QXmlStreamReader>
#include <QtEndian>

#include <csignal>

#include "tests/support/checks.h"
#include "tests/ui/driver.h"
#include "ui/export/film.h"
#include "ui/panels/code_edit.h"
#include "ui/plots/plot_strip.h"
#include "ui/viewport/viewport.h"
#include "ui/widgets.h"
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

/// The coordinates in a .vtp file. In base 64 stand a count, two more words and the size of each block; then,
/// coded apart, the blocks that zlib has packed.
std::vector<float> coordinatesIn(const QByteArray& vtp) {
  QXmlStreamReader reader(vtp);
  while (!reader.atEnd() && reader.attributes().value("Name") != u"Points") reader.readNext();
  reader.readNext();
  const QByteArray text = reader.text().trimmed().toLatin1();
  const auto word = [head = QByteArray::fromBase64(text)](qsizetype i) {
    return qFromLittleEndian<qint32>(head.mid(4 * i, 4).leftJustified(4, 0).constData());
  };
  QByteArray packed = QByteArray::fromBase64(text.mid((4 * (3 + word(0)) + 2) / 3 * 4)), bytes;
  for (int block = 0; block < word(0); packed.remove(0, word(3 + block++)))
    bytes += qUncompress(QByteArray(4, 0) + packed.left(word(3 + block)));
  std::vector<float> values(bytes.size() / sizeof(float));
  qFromLittleEndian<float>(bytes.data(), std::ssize(values), values.data());
  return values;
}

/// Until the result is destroyed, no file of this process or its children can grow past that size.
auto fillDiskAt(rlim_t bytes) {
  std::signal(SIGXFSZ, SIG_IGN);
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{bytes, before.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  return qScopeGuard([before] { setrlimit(RLIMIT_FSIZE, &before); });
}

QStringList entriesOf(const QString& folder) {
  return QDir(folder).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot);
}

/// x = 1/(1 - t)
const char* const blowUpText =
    "parameters: {k: 1}\ncoordinates: {x: {position: 1, velocity: 1}}\nkinetic: x'^2/2\npotential: -k*x^4/2\n"
    "simulation: {end: 3}\n";

/// Through the shortcut and the file dialog. Agrees to replace a file.
bool exportWith(Driver& ui, const char* keys, const QString& name) {
  ui.window.notice().clear();
  ui.answerFile(ui.path(name));
  if (QFile::exists(ui.path(name))) ui.answerQuestion(QMessageBox::Yes);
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
      return ui.playback.scene() && ui.playback.scene()->name == name;
    };
    ui.answerFile(ui.write("é one.yaml", QByteArray(pendulumText).replace("Test pendulum", "<i>One</i>")));
    ui.press("Ctrl+O");
    AWAIT(named("<i>One</i>"));
    QVERIFY(ui.playback.playing());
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
    const auto good = ui.playback.scene();
    ui.press("Ctrl+7");
    auto* edit = static_cast<CodeEdit*>(ui.find("editor", "QPlainTextEdit"));
    for (int line = 1; line < 9; ++line) ui.press("Down");
    ui.press("End");
    ui.type(" + gg");
    ui.press("Ctrl+Return");
    AWAIT(edit->markedLine() == 9);
    QVERIFY(ui.find("editorStatus")->property("text").toString().contains("'gg'"));
    QCOMPARE(ui.playback.scene(), good);
    QVERIFY(colouredShare(edit->viewport()->grab().toImage()) > 1e-3);

    ui.click(ui.find("undo"));
    QCOMPARE(edit->text(), pendulumText);
    ui.type(" + 7");
    ui.click(ui.find("apply"));
    AWAIT(ui.playback.scene() != good && ui.playback.instants()[0].parameters);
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
    AWAIT(ui.playback.scene()->name == "Second");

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
    AWAIT(ui.playback.scene()->name == "Third");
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
    AWAIT(ui.loader.settled());
    ui.press("End");
    AWAIT(ui.loader.settled() && ui.playback.complete());
    const History& history = ui.playback.runs()[0]->history();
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

  void dialogWithoutAnAnswerFailsTheTestAndIsClosed() {
    Driver ui;
    QEXPECT_FAIL("", "no answer was given to the driver", Continue);
    ui.press("Ctrl+O");
    QCOMPARE(QApplication::activeModalWidget(), nullptr);
  }

  void cancelledVideoLeavesTheOldFile() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.write("film.ogv", "old");
    ui.answerFile(ui.path("film.ogv"));
    ui.answerQuestion(QMessageBox::Yes);
    ui.whenModal("QProgressDialog", [](QWidget* dialog) { QTest::keyClick(dialog, Qt::Key_Escape); });
    ui.press("Ctrl+M");
    AWAIT(ui.window.notice().text().contains("cancelled"));
    QCOMPARE(contentsOf(ui.path("film.ogv")), "old");
    QCOMPARE(entriesOf(ui.path("")).size(), 2);
  }

  void fullDiskLeavesTheOldFile() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.playback.setSpeed(100);
    std::vector<std::pair<const char*, QString>> exports{{"Ctrl+Shift+E", "a.csv"},
                                                         {"Ctrl+I", "a.png"},
                                                         {"Ctrl+P", "a.svg"},
                                                         {"Ctrl+M", "a.ogv"},
                                                         {"Ctrl+Shift+M", "a.pvd"}};
    if (hasFfmpeg()) exports.insert(exports.end(), {{"Ctrl+M", "a.mp4"}, {"Ctrl+M", "a.gif"}});
    for (const auto& [keys, name] : exports) {
      ui.write(name, "old");
      const auto restore = fillDiskAt(2000);
      exportWith(ui, keys, name);
      QVERIFY2(ui.window.notice().text().startsWith("Not exported"), qPrintable(name));
      QCOMPARE(contentsOf(ui.path(name)), "old");
    }
    ui.press("Ctrl+7");
    ui.type("# mine");
    ui.press("Return");
    {
      const auto restore = fillDiskAt(100);
      ui.press("Ctrl+S");
    }
    QVERIFY(ui.find("editorStatus")->property("text").toString().startsWith("Not saved"));
    QCOMPARE(contentsOf(ui.path("scene.yaml")), pendulumText);
    QCOMPARE(entriesOf(ui.path("")).size(), std::ssize(exports) + 1);
  }

  void failedRunIsExportedBesideTheOldFile() {
    Driver ui;
    QVERIFY(ui.openText(blowUpText));
    ui.playback.setSpeed(20);
    const auto keepsOld = [&](const QString& ending, const QString& message) {
      return contentsOf(ui.path("a." + ending)) == "old" && message.contains("blows up") &&
             message.contains("a.partial." + ending) &&
             contentsOf(ui.path("a.partial." + ending)).size() > 100;
    };
    for (const auto& [keys, ending] :
         {std::pair{"Ctrl+Shift+E", "csv"}, {"Ctrl+M", "ogv"}, {"Ctrl+Shift+M", "pvd"}}) {
      exportWith(ui, keys, QFileInfo(ui.write(QString("a.") + ending, "old")).fileName());
      QVERIFY2(keepsOld(ending, ui.window.notice().text()), qPrintable(ui.window.notice().text()));
    }
    QVERIFY(contentsOf(ui.path("a.partial.pvd")).contains("a.partial_frames/000001.vtp") &&
            QFile::exists(ui.path("a.partial_frames/000001.vtp")));

    // The rows of a run that the user has changed come from the window's memory.
    QVERIFY(QFile::remove(ui.path("a.partial.csv")));
    ui.playback.seek(0.5);
    ui.loader.setParameter(0, 2);
    AWAIT(ui.loader.settled() && ui.playback.complete());
    exportWith(ui, "Ctrl+Shift+E", "a.csv");
    QVERIFY2(ui.playback.touched() && keepsOld("csv", ui.window.notice().text()),
             qPrintable(ui.window.notice().text()));

    const QStringList render{"render", ui.path("scene.yaml"),   "--size", "200x200",
                             "-o",     ui.write("a.png", "old")};
    const Outcome late = command(render);
    QVERIFY2(late.status == 3 && keepsOld("png", late.errors), late.errors);
    QCOMPARE(command(render + QStringList{"--time", "0.5"}).status, 0);
    QCOMPARE(QImage(ui.path("a.png")).size(), QSize(200, 200));
  }

  void whatHasNoValueIsNotWritten() {
    Driver ui;
    QVERIFY(ui.openText(QByteArray(pendulumText).replace("{end: 10}", "{end: 1}") +
                        R"scene(outputs: {root: sqrt(x)}
view:
  - {surface: [u, v, sqrt(1 - u^2 - v^2)], u: [-1, 1], v: [-1, 1]}
  - {curve: [u, log(u)], u: [-1, 1]}
  - {rod: [0, 0], to: [x, y], radius: exp(1e3*(x + 2))}
  - {box: [sqrt(x), 0], size: [1, 1], trail: true}
  - {box: [1e50*x, 0], size: [1, 1], trail: true}
)scene"));
    ui.playback.setSpeed(30);
    QVERIFY(exportWith(ui, "Ctrl+Shift+M", "a.pvd"));
    const std::vector<float> coordinates = coordinatesIn(contentsOf(ui.path("a_frames/000001.vtp")));
    QVERIFY(coordinates.size() > 3000);
    QVERIFY(std::ranges::all_of(coordinates, [](float x) { return std::isfinite(x); }));

    QVERIFY(!exportWith(ui, "Ctrl+Shift+E", "a.csv"));
    QVERIFY2(ui.window.notice().text().contains("'root' has no value"),
             qPrintable(ui.window.notice().text()));
    ui.fill(ui.find("y", "QComboBox", ui.window.plots().cards().back()),
            "sqrt(x^2 - 0.5), 1/(t - 0.5), exp(1e3*t)");
    AWAIT(ui.window.idle());
    QVERIFY(exportWith(ui, "Ctrl+P", "a.svg"));
    for (const char* name : {"a.partial.csv", "a.svg"}) {
      const QByteArray text = contentsOf(ui.path(name));
      QVERIFY2(text.size() > 1000 && !text.contains("nan") && !text.contains("inf"), name);
    }
  }

  void usersTextStaysText() {
    const QString odd = "<img src=x><b>R&D</b> '%1' %d [*]";
    const QString text = QString(pendulumText)
                             .replace("Test pendulum", "\"" + odd + "\\nnext\"\ndescription: \"" + odd + "\"")
                             .replace("max: 20}", "max: 20, unit: \"" + odd + "\\x01\"}") +
                         "view: [{label: [0, 0], text: \"" + odd +
                         "\"}, {mesh: [x, y], file: \"<i>lost.stl\"}]\n";
    Driver ui;
    const QString name = "-<b>a&b %1 [*]\t\n.yaml";
    QVERIFY(ui.open(ui.write(name, text.toUtf8())));
    QCOMPARE(ui.window.windowHandle()->title(), "-<b>a&b %1 [*]  .yaml – Vinculum");
    QCOMPARE(ui.find("title")->property("text").toString(), odd + " next");
    QVERIFY(ui.window.notice().text().contains("<i>lost.stl"));
    QCOMPARE(ui.window.viewport().drawing().labels.at(0).text, odd.toStdString());

    ui.fill(ui.find("y", "QComboBox", ui.window.plots().cards().back()), "g, x");
    AWAIT(ui.window.idle());
    QVERIFY(exportWith(ui, "Ctrl+P", "a.svg"));
    QVERIFY(isWellFormed(contentsOf(ui.path("a.svg"))));
    QVERIFY(contentsOf(ui.path("a.svg")).contains("g (&lt;img src=x&gt;&lt;b&gt;R&amp;D"));

    int labels = 0;
    for (const QLabel* label : ui.window.findChildren<QLabel*>()) {
      if (!label->text().contains('<')) continue;
      ++labels;
      QVERIFY2(label->textFormat() == Qt::PlainText && label->buddy() == nullptr, qPrintable(label->text()));
    }
    QCOMPARE(labels, 3);  // the title, the description and the unit
    QCOMPARE(QTextDocumentFragment::fromHtml(plainTip(odd)).toPlainText(), odd);

    auto* recent = ui.window.findChild<QMenu*>("recent");
    Q_EMIT recent->aboutToShow();
    QVERIFY(recent->actions()[0]->text().endsWith("/-<b>a&&b %1 [*]  .yaml"));

    QString question;
    ui.answerFile(ui.write("<b>old.csv", "old"));
    ui.whenModal("QMessageBox", [&](QWidget* dialog) {
      auto* box = static_cast<QMessageBox*>(dialog);
      if (box->textFormat() == Qt::PlainText) question = box->text();
      ui.answerFile(ui.path("new.csv"));
      QTest::keyClick(box, Qt::Key_Return);
    });
    ui.press("Ctrl+Shift+E");
    AWAIT(QFile::exists(ui.path("new.csv")));
    QVERIFY(question.startsWith("<b>old.csv"));
    QCOMPARE(contentsOf(ui.path("<b>old.csv")), "old");
  }

  void renderTakesAnyNameForAName() {
    const QTemporaryDir folder;
    const QString before = QDir::currentPath();
    const auto restore = qScopeGuard([&] { QDir::setCurrent(before); });
    QVERIFY(QDir::setCurrent(folder.path()));
    QStringList names{":a.ogv", "%s\"<a>.pvd", "a\nb.png"};
    if (hasFfmpeg())
      names << "-y.mp4"
            << "concat:a|b.gif"
            << "pipe:%d\n.mp4";
    const auto render = [](const QString& name) {
      return command({"render", "skate", "--output=" + name, "--size", "32x32", "--speed", "1e3"},
                     {"DISPLAY"});
    };
    for (const QString& name : names) {
      const Outcome made = render(name);
      QVERIFY2(made.status == 0 && !contentsOf(folder.path() + '/' + name).isEmpty(), made.errors);
    }
    QVERIFY(isWellFormed(contentsOf(names[1])));
    QCOMPARE(render("a\x01.pvd").status, 2);
    QCOMPARE(entriesOf(folder.path()).size(), names.size() + 1);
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
