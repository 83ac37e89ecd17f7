#include <QAbstractItemView>
#include <QClipboard>
#include <QLabel>
#include <QPainter>

#include <numbers>

#include "tests/support/checks.h"
#include "tests/ui/driver.h"
#include "ui/appearance.h"
#include "ui/panels/typeset.h"
#include "ui/plots/plot_strip.h"
#include "ui/viewport/viewport.h"
#include "ui/window/notice.h"

using namespace vinculum;
using namespace vinculum::ui;

namespace {

double offCircle(const Frame& frame) {
  return std::abs(std::hypot(frame.position[0], frame.position[1]) - 1);
}

double energyOf(const Frame& frame, double g) {
  return (std::pow(frame.velocity[0], 2) + std::pow(frame.velocity[1], 2)) / 2 + g * frame.position[1];
}

/// The largest over all rows.
double largest(const History& history, const std::function<double(const Frame&)>& measure) {
  double most = 0;
  Frame frame;
  for (History::Index row = history.first(); row < history.end(); ++row) {
    history.read(row, frame);
    if (!(measure(frame) <= most)) most = measure(frame);
  }
  return most;
}

double energyError(const Frame& frame) {
  return std::abs(frame.energyError);
}

}  // namespace

class WindowTest : public QObject {
  Q_OBJECT

private Q_SLOTS:
  void galleryShowsPicturesAndPlaysTheChosenScene() {
    Driver ui;
    AWAIT(ui.window.idle());
    for (const std::string& name : builtInSceneNames()) {
      const QImage card = ui.find(QString::fromStdString(name))->grab().toImage();
      QVERIFY2(colouredShare(card.copy(4, 4, card.width() - 8, 124)) > 1e-3, name.c_str());
    }
    ui.type("skate on an");
    QVERIFY(ui.window.findChild<QWidget*>("pendulum")->isHidden());
    ui.click(ui.find("skate"));
    AWAIT(ui.playback.scene() && ui.playback.time() > 0.05);
    QCOMPARE(ui.find("title")->property("text").toString(), "Skate on an incline");
    QVERIFY(ui.playback.playing());
    ui.press("Ctrl+G");
    QVERIFY(!ui.playback.playing());
  }

  void noBuiltInSceneIsBlank() {
    Driver ui;
    ui.window.resize(900, 560);
    for (const std::string& name : builtInSceneNames()) {
      QVERIFY2(ui.open(QString::fromStdString(name)), name.c_str());
      QCOMPARE(ui.window.viewport().whySimplified(), "");
      QImage view = ui.find(ui.playback.scene()->system ? "viewport" : "solution")->grab().toImage();
      // Without the corner that holds the axes.
      QPainter(&view).fillRect(0, view.height() - 90, 90, 90, Qt::white);
      QVERIFY2(colouredShare(view) > 5e-4, name.c_str());
    }
  }

  void keysAndScrubberMoveTheTime() {
    Driver ui;
    QVERIFY(ui.openText(QByteArray(pendulumText).replace("{end: 10}", "{end: 4, step: 0.25, stages: 6}")));
    ui.press(".");
    ui.press(".");
    ui.press(".");
    ui.press(",");
    QCOMPARE(ui.playback.time(), 0.5);
    ui.click(ui.find("scrubber"));
    CHECK_NEAR(ui.playback.time(), 2, 0.05);
    ui.press("PgUp");
    CHECK_NEAR(ui.playback.time(), 1.8, 0.05);
    ui.press("]");
    ui.press("]");
    QCOMPARE(ui.playback.speed(), 5.0);
    ui.click(ui.find("play"));
    AWAIT(!ui.playback.playing());
    QCOMPARE(ui.playback.time(), 4.0);
    ui.press("E");
    AWAIT(ui.playback.time() > 6);
    ui.press("Space");
    QVERIFY(!ui.playback.playing());
    ui.press("R");
    AWAIT(ui.loader.settled());
    QCOMPARE(ui.frame().time, 0.0);
    QCOMPARE(ui.frame().position[0], 1.0);
  }

  void cameraOpensFaceOnAndObeysTheMouse() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    Viewport& view = ui.window.viewport();
    QVERIFY(view.camera().parallel && view.camera().from == (Point{0, 0, 1}));
    for (const Point extreme : {Point{1, 0}, Point{-1, 0}, Point{0, -1}})
      QVERIFY(view.rect().contains(ui.pixelOf(extreme)));

    const QPoint bob = ui.pixelOf({1, 0});
    ui.drag(&view, {20, 20}, {60, 50}, Qt::RightButton);
    CHECK_BELOW((ui.pixelOf({1, 0}) - bob - QPoint(40, 30)).manhattanLength(), 2);
    const double reach = view.camera().reach;
    ui.scroll(&view, bob + QPoint(40, 30), 3);
    CHECK_BELOW(view.camera().reach, 0.8 * reach);
    CHECK_BELOW((ui.pixelOf({1, 0}) - bob - QPoint(40, 30)).manhattanLength(), 2);
    ui.drag(&view, {20, view.height() - 20}, {120, view.height() - 20});
    CHECK_BELOW(view.camera().from.x, -0.3);
    ui.press("3");
    QVERIFY(view.camera().from == (Point{0, 1, 0}));
    ui.press("0");
    QCOMPARE(ui.pixelOf({1, 0}), bob);
  }

  void arrowsShowVelocityAndTension() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    for (int i = 0; i < 10; ++i) ui.press(".");
    AWAIT(ui.loader.settled());
    const Point radial{ui.frame().position[0], ui.frame().position[1]};
    const auto arrow = [&] {
      for (const Drawing::Solid& solid : ui.window.viewport().drawing().solids)
        if (solid.form == Drawing::Form::Cone) return solid.turn({0, 0, 1});
      return Point{};
    };
    ui.press("V");
    CHECK_NEAR(cross(radial, arrow()).z, -1, 1e-6);
    ui.press("V");
    ui.press("C");
    CHECK_NEAR(dot(radial, arrow()), -1, 1e-6);
    QCOMPARE(ui.window.viewport().drawing().trails.size(), 1U);
    ui.press("T");
    QVERIFY(ui.window.viewport().drawing().trails.empty());
  }

  void themesAndPresentationChangeTheLook() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    const auto lightness = [&] { return ui.window.viewport().grab().toImage().pixelColor(3, 3).lightness(); };
    QVERIFY(lightness() > 200);
    ui.press("D");
    QVERIFY(lightness() < 70);
    ui.press("D");
    const int usual = ui.find("title")->fontMetrics().height();
    ui.press("F5");
    QVERIFY(ui.window.isFullScreen());
    QVERIFY(ui.find("title")->fontMetrics().height() > 1.3 * usual);
    ui.press("Esc");
    QCOMPARE(ui.find("title")->fontMetrics().height(), usual);
  }

  void sliderActsAtOnceAndItsWorkIsBooked() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.press("Space");
    AWAIT(ui.playback.time() > 0.3);
    QWidget* slider = ui.find("g", "QSlider");
    ui.drag(slider, {slider->width() * 49 / 100, slider->height() / 2},
            {slider->width(), slider->height() / 2});
    QCOMPARE(ui.playback.parameters()[0], 20.0);
    const double changed = ui.playback.time();
    QVERIFY(changed > 0.3);
    AWAIT(ui.loader.settled() && ui.playback.complete());
    const History& history = ui.playback.runs()[0]->history();
    Frame last;
    history.read(history.end() - 1, last);
    CHECK_NEAR(last.energy, energyOf(last, 20), 1e-9);
    QVERIFY(std::abs(last.energy) > 1e-3);
    CHECK_BELOW(largest(history, energyError), 1e-6);

    // A parameter of the initial state alone can act only by starting again.
    ui.press("Space");
    ui.fill(ui.find("push", "QLineEdit"), "-0,5");
    AWAIT(ui.loader.settled());
    QCOMPARE(ui.frame().time, 0.0);
    QCOMPARE(ui.frame().velocity[1], -0.5);
  }

  void sliderForAFamilyRebuildsTheModel() {
    Driver ui;
    QVERIFY(ui.open("chain"));
    const std::size_t before = ui.frame().position.size();
    ui.press("S");
    ui.press("Right");
    AWAIT(ui.loader.settled() && ui.frame().position.size() == before + 2);
    ui.click(ui.find("resetParameters"));
    AWAIT(ui.loader.settled() && ui.frame().position.size() == before);
  }

  void pendulumDraggedWhilePausedStaysOnItsCircle() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    Viewport& view = ui.window.viewport();
    ui.drag(&view, ui.pixelOf({1, 0}), ui.pixelOf({-0.3, -0.4}));
    AWAIT(ui.loader.settled());
    CHECK_BELOW(offCircle(ui.frame()), 1e-12);
    CHECK_NEAR(ui.frame().position[0], -0.6, 0.03);
    CHECK_NEAR(ui.frame().position[1], -0.8, 0.03);
    CHECK_NEAR(ui.frame().energy, 9.81 * ui.frame().position[1], 1e-12);
    CHECK_BELOW(energyError(ui.frame()), 1e-12);

    const double before = ui.frame().position[0];
    ui.press("H");
    ui.press("Right");
    ui.press("Right");
    ui.press("Esc");
    AWAIT(ui.loader.settled());
    QVERIFY(ui.frame().position[0] > before + 0.03);
    CHECK_BELOW(offCircle(ui.frame()), 1e-12);
  }

  void pendulumPulledWhilePlayingStaysOnItsCircle_data() {
    QTest::addColumn<QByteArray>("text");
    QTest::addColumn<double>("tolerance");
    const QByteArray hanging = QByteArray(pendulumText)
                                   .replace("{position: 1}", "{position: 0}")
                                   .replace("{position: 0, velocity: push}", "{position: -1}");
    QTest::newRow("adaptive") << hanging << 1e-6;
    QTest::newRow("Hamiltonian, at a fixed step")
        << QByteArray(hanging)
               .replace("kinetic: (x'^2 + y'^2)/2\npotential:", "hamiltonian: (mom(x)^2 + mom(y)^2)/2 +")
               .replace("{end: 10}", "{end: 10, step: 0.1}")
        << 1e-4;
  }

  void pendulumPulledWhilePlayingStaysOnItsCircle() {
    QFETCH(QByteArray, text);
    QFETCH(double, tolerance);
    Driver ui;
    QVERIFY(ui.openText(text));
    Viewport& view = ui.window.viewport();
    ui.press("Space");
    const QPoint target = ui.pixelOf({0.8, -0.3});
    ui.mouseDown(&view, ui.pixelOf({0, -1}));
    ui.mouseMove(&view, target);
    AWAIT(ui.frame().position[0] > 0.85 && std::hypot(ui.frame().velocity[0], ui.frame().velocity[1]) < 0.1);
    ui.mouseUp(&view, target);
    AWAIT(ui.frame().position[0] < -0.5);
    ui.press("Space");
    const History& history = ui.playback.runs()[0]->history();
    CHECK_BELOW(largest(history, offCircle), tolerance);
    CHECK_BELOW(largest(history, energyError), tolerance);
    QVERIFY(energyOf(ui.frame(), 9.81) > -9.81 + 3);
  }

  void pullingAtAPivotOrADeadCentreDoesNoHarm() {
    for (const char* place : {"0.001*cos(q), 0", "cos(q)^2 + sin(q)^2 - 1, 0"}) {
      Driver ui;
      QVERIFY(ui.openText(QByteArray("coordinates: {q: {position: 1e-9, velocity: 1}, r: {position: "
                                     "0}}\nkinetic: q'^2 + r'^2\npotential: 0\n"
                                     "constraints: {holonomic: {pin: r}}\nview: [{rod: [0, 0], to: [cos(q), "
                                     "sin(q)]}, {sphere: [r + ") +
                          place + "]}]\n"));
      ui.press("Space");
      ui.press("H");
      ui.press("Left");
      AWAIT(ui.playback.touched());
      const double began = ui.playback.time();
      AWAIT(ui.playback.time() > began + 0.5 || !ui.playback.playing());
      QCOMPARE(ui.playback.runs()[0]->failure(), "");
      CHECK_NEAR(ui.frame().velocity[0], 1, 0.5);
      CHECK_BELOW(energyError(ui.frame()), 1e-6);
    }
  }

  void plotsShowWhatIsTypedAndShareTheCursor() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.press("End");
    AWAIT(ui.window.idle());
    PlotCard* card = ui.window.plots().cards()[1];
    Chart& chart = card->chart();
    QCOMPARE(ui.window.plots().cards()[0]->chart().curves().size(), 2U);
    QCOMPARE(ui.find("y", "QComboBox", card)->property("currentText").toString(), "energy_error");

    ui.fill(ui.find("y", "QComboBox", card), "lambda(rod), max(0, -3*g*y)");
    AWAIT(ui.window.idle());
    QCOMPARE(chart.curves().size(), 2U);
    for (const Chart::Curve& curve : chart.curves()) CHECK_NEAR(std::ranges::max(curve.y), 3 * 9.81, 0.02);

    QWidget* canvas = ui.find("canvas", "QWidget", card);
    const QPoint middle = canvas->rect().center();
    ui.click(canvas, middle);
    CHECK_NEAR(ui.playback.time(), 5, 1);
    ui.mouseMove(canvas, middle + QPoint(5, 0));
    CHECK_NEAR(chart.readOut().section(',', 0, 0).toDouble(), 5, 2);
    ui.scroll(canvas, middle, 5);
    QVERIFY(chart.zoom() && chart.zoom()->to - chart.zoom()->from < 6);

    // The bob is on the right five times, and in between the root has no value.
    ui.fill(ui.find("y", "QComboBox", card), "sqrt(x)");
    AWAIT(ui.window.idle());
    QCOMPARE(std::ranges::count_if(chart.curves()[0].y, [](double y) { return std::isnan(y); }), 4);

    ui.fill(ui.find("y", "QComboBox", card), "y");
    ui.fill(ui.find("x", "QComboBox", card), "x");
    AWAIT(ui.window.idle());
    const Chart::Curve& circle = chart.curves()[0];
    QVERIFY(circle.x.size() > 500);
    for (qsizetype i = 0; i < circle.x.size(); ++i) CHECK_NEAR(std::hypot(circle.x[i], circle.y[i]), 1, 1e-7);

    ui.fill(ui.find("y", "QComboBox", card), "<b>enrgy");
    AWAIT(ui.window.idle());
    QVERIFY(chart.curves().empty());
    QVERIFY(std::ranges::any_of(card->findChildren<QLabel*>(), [](const QLabel* label) {
      return label->isVisible() && label->property("role") == "error" && label->textFormat() == Qt::PlainText;
    }));
  }

  void eventsGiveAPoincareSection() {
    Driver ui;
    QVERIFY(ui.openText(QByteArray(pendulumText) +
                        "events:\n  bottom: {when: x, direction: falling, action: mark}\n"));
    ui.press("End");
    AWAIT(ui.window.idle() && ui.playback.complete());
    QCOMPARE(ui.window.plots().cards().size(), 3U);
    // The period is 2.368, and the first passage comes after a quarter of it.
    const Chart::Curve& section = ui.window.plots().cards()[2]->chart().curves()[0];
    QCOMPARE(section.x.size(), 4);
    for (const double y : section.x) CHECK_NEAR(y, -1, 1e-8);
  }

  void comparisonShowsRk4DriftOffWhileSparkStays() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.press("Ctrl+2");
    ui.choose("method", "spark");
    ui.choose("stages", "2");
    ui.choose("control", "Step");
    ui.fill(ui.find("value"), "-1");
    QCOMPARE(ui.playback.methods()[0].step, 0.05);
    ui.fill(ui.find("value"), "0.0625");
    ui.click(ui.find("compare"));
    QCOMPARE(describeMethod(ui.playback.methods()[0]), "spark s=2 h=0.0625");
    QCOMPARE(describeMethod(ui.playback.methods()[1]), "rk4 h=0.0625");
    ui.press("Esc");
    ui.press("End");
    AWAIT(ui.window.idle() && !ui.playback.playing());
    CHECK_BELOW(offCircle(ui.frame(0)), 1e-13);
    QVERIFY(offCircle(ui.frame(1)) > 1e-3);
    QVERIFY(std::ranges::any_of(ui.window.viewport().drawing().solids, [&](const Drawing::Solid& solid) {
      return solid.colour.alpha < 255 && solid.at.x == ui.frame(1).position[0];
    }));
    const auto& drift = ui.window.plots().cards()[0]->chart().curves();
    QCOMPARE(drift.size(), 4U);
    CHECK_BELOW(std::ranges::max(drift[0].y), 1e-13);
    QVERIFY(std::ranges::max(drift[2].y) > 1e-3);

    ui.press("Ctrl+3");
    AWAIT(ui.window.idle());
    const auto& slopes = static_cast<Chart*>(ui.find("byStep"))->curves();
    QCOMPARE(slopes.size(), 2U);
    CHECK_NEAR(slopes[0].name.section(' ', -1).toDouble(), 4, 0.1);
    QCOMPARE(static_cast<Chart*>(ui.find("byCost"))->curves()[1].y, slopes[1].y);

    ui.press("Ctrl+2");
    ui.click(ui.find("remove", "QToolButton", ui.find("run1")));
    AWAIT(ui.playback.runs().size() == 1);
    ui.choose("method", "gauss");
    ui.choose("projection", "none");
    QVERIFY(ui.playback.methods()[0].projection == Projection::None);
  }

  void modesAreListedAndAnimated() {
    Driver ui;
    QVERIFY(ui.openText(QByteArray(pendulumText)
                            .replace("{position: 1}", "{position: 0.6}")
                            .replace("{position: 0,", "{position: -0.8,")));
    ui.press("Ctrl+4");
    AWAIT(ui.window.idle());
    auto* table = static_cast<QAbstractItemView*>(ui.find("modes", "QTreeWidget"));
    QCOMPARE(table->model()->rowCount(), 1);
    const QModelIndex frequency = table->model()->index(0, 1);
    CHECK_NEAR(frequency.data().toDouble(), std::sqrt(9.81) / (2 * std::numbers::pi), 1e-4);
    ui.click(table->viewport(), table->visualRect(frequency).center());
    AWAIT(ui.playback.showsClip() && ui.frame().position[0] < -0.02);
    AWAIT(ui.frame().position[0] > 0.02);
    CHECK_BELOW(offCircle(ui.frame()), 1e-4);
    ui.press("Ctrl+1");
    QVERIFY(!ui.playback.showsClip());
  }

  void equationsAreTypeset() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.press("Ctrl+6");
    AWAIT(ui.window.idle());
    const QString page = ui.find("equations", "QTextEdit")->property("plainText").toString();
    QVERIFY2(page.contains("ẍ") && page.contains("λ"), qPrintable(page));
    ui.click(ui.find("copyLatex"));
    QVERIFY(QGuiApplication::clipboard()->text().contains("\\lambda"));
    QCOMPARE(typeset("theta1^2 < 2*x[3]"),
             "<i>θ</i><sub>1</sub><sup>2</sup> &lt; 2&#8239;<i>x</i><sub>3</sub>");
    QCOMPARE(typeset("1/(2*pi)*(3*x) + 4*y").remove("<i>").remove("</i>").replace("&#8239;", " "),
             "1/(2 π)·(3 x) + 4 y");
  }

  void boundarySceneShowsSolutionAndMesh() {
    Driver ui;
    QVERIFY(
        ui.openText("parameters: {k: 1}\nunknowns: {u: {}}\nequations: [u'' = -k^2*u]\ninterval: [0, 1]\n"
                    "conditions: [start(u) = 0, end(u) = 1]\nsolver: {intervals: 5}\n"));
    ui.fill(ui.find("k", "QLineEdit"), "2");
    AWAIT(ui.window.idle() && ui.playback.parameters()[0] == 2);
    const auto& curves = static_cast<Chart*>(ui.find("solution", "QWidget"))->curves();
    for (qsizetype i = 0; i < curves[0].x.size(); ++i)
      CHECK_NEAR(curves[0].y[i], std::sin(2 * curves[0].x[i]) / std::sin(2), 1e-4);
    QCOMPARE(curves[1].x.size(), 6);
    CHECK_NEAR(static_cast<Chart*>(ui.find("mesh"))->curves()[0].y[0], 0.2, 1e-12);
  }

  void periodicSolutionPlaysInALoop() {
    Driver ui;
    QVERIFY(ui.openText(
        "coordinates: {x: {position: 0}}\nkinetic: x'^2/2\npotential: 2*x^2\nforces: {x: cos(t) - x'}\n"
        "interval: [0, 2*pi]\nconditions: periodic\n"));
    CHECK_NEAR(ui.frame().position[0], 0.3, 1e-6);
    ui.press("Space");
    AWAIT(ui.playback.time() > 4);
    AWAIT(ui.playback.time() < 3);
    QVERIFY(ui.playback.playing());
  }

  void failedRunSaysSoAndKeepsItsRows() {
    Driver ui;
    // x = 1/(1 - t)
    QVERIFY(
        ui.openText("coordinates: {x: {position: 1, velocity: 1}}\nkinetic: x'^2/2\npotential: "
                    "-x^4/2\nsimulation: {end: 3}\n"));
    ui.press("End");
    AWAIT(ui.playback.complete() && ui.window.idle());
    QVERIFY2(ui.window.notice().text().contains("t = "), qPrintable(ui.window.notice().text()));
    CHECK_NEAR(ui.playback.endTime(), 1, 0.01);
    ui.click(ui.find("scrubber"));
    AWAIT(ui.loader.settled());
    CHECK_NEAR(ui.frame().position[0], 1 / (1 - ui.frame().time), 1e-6);
  }

  void warningOfARunIsShownUntilItIsCured() {
    Driver ui;
    QVERIFY(
        ui.openText(QByteArray(pendulumText).replace("{end: 10}", "{end: 3, method: euler, step: 0.05}")));
    const Notice& notice = ui.window.notice();
    AWAIT(ui.playback.complete());
    QVERIFY2(notice.isVisible() && notice.text().startsWith("The energy error reached") &&
                 notice.text().endsWith("a smaller step"),
             qPrintable(notice.text()));
    // The notice fades, but the run's card keeps it.
    ui.press("Ctrl+2");
    QVERIFY(ui.find("trouble")->property("text").toString().contains("not to be trusted"));

    ui.click(ui.find("compare"));
    AWAIT(ui.playback.runs().size() == 2 && ui.playback.complete());
    QVERIFY2(notice.text().startsWith("euler h=0.05: the energy"), qPrintable(notice.text()));
    ui.playback.setPlaying(false);
    ui.playback.seek(0.05);
    ui.loader.setParameter(0, 0.01);
    AWAIT(ui.loader.settled() && ui.playback.complete());
    QCOMPARE(notice.text(), "");
  }

  void methodPanelOutlivesItsScene() {
    Driver ui;
    QVERIFY(ui.openText(pendulumText));
    ui.press("Ctrl+2");
    for (int i = 0; i < 3; ++i) ui.click(ui.find("compare"));
    QCOMPARE(ui.playback.runs().size(), 4U);
    ui.press("Ctrl+G");
    QVERIFY(ui.open("bratu"));
    QVERIFY(ui.window.findChild<QWidget*>("run1") == nullptr);

    QVERIFY(ui.openText(QByteArray(pendulumText).replace("{end: 10}", "{end: 0}")));
    ui.press("Ctrl+2");
    ui.click(ui.find("compare"));
    QCOMPARE(ui.playback.runs().size(), 2U);
  }

  void largeMeshIsFramedWholeAndABrokenOneIsNamed() {
    Driver ui;
    const QByteArray scene =
        QByteArray(pendulumText) + "view: [{mesh: [x, y], file: part.obj}, {mesh: [0, 0], file: part.stl}]\n";
    ui.write("part.stl", QByteArray(200, '\xee'));
    // The second time, the file has changed under the same name.
    for (const double side : {50.0, -500.0}) {
      ui.write("part.obj", QString("v 0 0 0\nv %1 0 0\nv 0 %1 0\nf 1 2 3\n").arg(side).toUtf8());
      QVERIFY(ui.openText(scene));
      Viewport& view = ui.window.viewport();
      for (const Point corner : {Point{side + 1, 0}, Point{1, side}})
        QVERIFY(view.rect().contains(ui.pixelOf(corner)));
      const QRect inside(ui.pixelOf({0.7 * side, 0.1 * side}), QSize(3, 3));
      QCOMPARE(colouredShare(view.grab(inside).toImage()), 1.0);
      QCOMPARE(ui.playback.scene()->warnings.size(), 1U);
      QVERIFY(ui.window.notice().text().contains("part.stl"));
    }
  }

  void longWorkShowsProgressAndCanBeCancelled() {
    Driver ui;
    QVERIFY(ui.openText(QByteArray(pendulumText).replace("{end: 10}", "{end: 100, step: 1e-7}")));
    ui.press("End");
    const QWidget* cancel = ui.window.findChild<QWidget*>("cancel");
    AWAIT(cancel->isVisible());
    ui.click(ui.find("cancel"));
    AWAIT(ui.loader.settled());
    CHECK_BELOW(ui.playback.time(), 50);
    QVERIFY(!cancel->isVisible());
  }
};

WINDOW_TEST_MAIN(WindowTest)
#include "window_test.moc"
