// A slider makes the checks and choices that `--set` does.

#include <QSignalSpy>

#include "mechanics/system/system.h"
#include "tests/support/checks.h"
#include "tests/ui/driver.h"

using namespace vinculum;
using namespace vinculum::ui;

class SlidersTest : public QObject {
  Q_OBJECT

private slots:
  void aValueThatChangesAChoiceRebuildsAndAnImpossibleOneIsRefused() {
    Driver ui;
    QVERIFY(ui.openText(R"(
parameters: {load: 1, size: 0.1}
bodies:
  wheel: {mass: 1, inertia: 1}
  rider: {mass: load, position: [1, 0, 0], shape: {sphere: size}}
joints:
  axle: {type: revolute, between: [ground, wheel], at: [0, 0, 0], axis: z, rate: 2}
  weld: {type: fixed, between: [wheel, rider]}
)"));
    const auto system = ui.playback.scene()->system;
    ui.fill(ui.find("load", "QLineEdit"), "3");
    AWAIT(ui.loader.settled());
    QVERIFY(ui.playback.scene()->system == system);
    CHECK_NEAR(ui.frame().energy, 2 * (1 + 3 * (1 + 0.4 * 0.01)), 1e-9);

    ui.fill(ui.find("load", "QLineEdit"), "0");
    AWAIT(ui.loader.settled() && ui.playback.parameters()[0] == 0);
    CHECK_NEAR(ui.frame().energy, 2, 1e-9);

    const QSignalSpy messages(&ui.loader, &SceneLoader::message);
    ui.fill(ui.find("size", "QLineEdit"), "-1");
    AWAIT(ui.loader.settled() && messages.size() == 1);
    QVERIFY(messages[0][1].toString().contains("cannot be negative"));
    QCOMPARE(ui.playback.parameters()[1], 0.1);
  }
};

WINDOW_TEST_MAIN(SlidersTest)
#include "sliders_test.moc"
