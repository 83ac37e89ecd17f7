#include "tests/ui/driver.h"

#include <QAbstractButton>
#include <QComboBox>
#include <QFile>
#include <QLineEdit>
#include <QMenu>
#include <QMessageBox>
#include <QWindow>

#include "ui/viewport/viewport.h"

namespace vinculum::ui {
namespace {

/// Fails the test, and closes the dialog so that the test can end.
void abandon(QDialog& dialog, const QString& why) {
  const QString text =
      dialog.inherits("QMessageBox") ? dialog.property("text").toString() : dialog.windowTitle();
  dialog.reject();
  QVERIFY2(false, qPrintable(why + " the dialog '" + text + "'"));
}

}  // namespace

const char* const pendulumText = R"(name: Test pendulum
parameters:
  g: {value: 9.81, min: 0, max: 20}
  push: 0
coordinates:
  x: {position: 1}
  y: {position: 0, velocity: push}
kinetic: (x'^2 + y'^2)/2
potential: g*y
constraints:
  holonomic:
    rod: (x^2 + y^2 - 1)/2
simulation: {end: 10}
)";

void prepareForTests(const QString& settingsFolder) {
  qputenv("XDG_CONFIG_HOME", settingsFolder.toLocal8Bit());
  qunsetenv("QT_QPA_PLATFORM");
  qunsetenv("WAYLAND_DISPLAY");
  qputenv("QTEST_FUNCTION_TIMEOUT", "900000");
  QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
}

double colouredShare(const QImage& image) {
  const QImage pixels = image.convertToFormat(QImage::Format_RGB32);
  const auto* first = reinterpret_cast<const QRgb*>(pixels.constBits());
  const qsizetype count = pixels.sizeInBytes() / 4;
  const auto coloured = std::count_if(first, first + count, [](QRgb pixel) {
    return std::abs(qRed(pixel) - qGreen(pixel)) + std::abs(qGreen(pixel) - qBlue(pixel)) > 60;
  });
  return static_cast<double>(coloured) / static_cast<double>(std::max<qsizetype>(1, count));
}

QByteArray contentsOf(const QString& path) {
  QFile file(path);
  return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

Driver::Driver() {
  window.resize(1100, 700);
  window.show();
  activate();
  QObject::connect(&dialogWatch_, &QTimer::timeout, [this] { attendToDialog(); });
  dialogWatch_.start(20);
}

Driver::~Driver() {
  if (!answers_.empty() && !QTest::currentTestFailed())
    QTest::qFail(qPrintable(QString("no %1 came for its answer").arg(answers_.front().type)), __FILE__,
                 __LINE__);
}

void Driver::activate() {
  if (window.isActiveWindow()) return;
  QVERIFY(QTest::qWaitForWindowExposed(&window, 60'000));
  window.activateWindow();
  QVERIFY(QTest::qWaitForWindowActive(&window, 60'000));
}

QString Driver::write(const QString& name, const QByteArray& text) {
  QFile file(path(name));
  if (file.open(QIODevice::WriteOnly)) file.write(text);
  return file.fileName();
}

bool Driver::open(const QString& source) {
  const auto before = playback.scene();
  const auto pause =
      QObject::connect(&playback, &Playback::sceneChanged, [this] { playback.setPlaying(false); });
  window.open(source.toStdString());
  const bool opened = QTest::qWaitFor([&] { return !loader.loading(); }, 90'000) &&
                      playback.scene() != before && QTest::qWaitFor([&] { return window.idle(); }, 90'000);
  QObject::disconnect(pause);
  return opened;
}

QWidget* Driver::find(const QString& name, const char* type, const QWidget* within) {
  for (QWidget* widget : (within != nullptr ? within : &window)->findChildren<QWidget*>(name))
    if (widget->isVisible() && widget->inherits(type)) return widget;
  qFatal("no visible %s is called '%s'", type, qPrintable(name));
}

void Driver::press(const char* keys) {
  activate();
  const QKeyCombination combination = QKeySequence(keys)[0];
  QTest::keyClick(window.windowHandle(), combination.key(), combination.keyboardModifiers());
}

void Driver::type(const QString& text) {
  activate();
  for (const QChar letter : text) QTest::keyClick(window.windowHandle(), letter.toLatin1());
}

void Driver::mouseDown(QWidget* widget, QPoint place, Qt::MouseButton button) {
  activate();
  QTest::mousePress(window.windowHandle(), button, {}, widget->mapTo(&window, place));
}

void Driver::mouseMove(QWidget* widget, QPoint place) {
  QTest::mouseMove(window.windowHandle(), widget->mapTo(&window, place));
}

void Driver::mouseUp(QWidget* widget, QPoint place, Qt::MouseButton button) {
  QTest::mouseRelease(window.windowHandle(), button, {}, widget->mapTo(&window, place));
}

void Driver::click(QWidget* widget, QPoint place) {
  activate();
  QCoreApplication::processEvents();
  QTest::mouseClick(window.windowHandle(), Qt::LeftButton, {},
                    widget->mapTo(&window, place.isNull() ? widget->rect().center() : place));
}

void Driver::drag(QWidget* widget, QPoint from, QPoint to, Qt::MouseButton button) {
  mouseDown(widget, from, button);
  for (int i = 1; i <= 4; ++i) mouseMove(widget, from + (to - from) * i / 4);
  mouseUp(widget, to, button);
}

void Driver::scroll(QWidget* widget, QPoint place, int notches) {
  QWheelEvent event(place, widget->mapToGlobal(place), {}, {0, 120 * notches}, {}, {}, Qt::NoScrollPhase,
                    false);
  QCoreApplication::sendEvent(widget, &event);
}

void Driver::fill(QWidget* field, const QString& text) {
  click(field, {8, field->height() / 2});
  press("Ctrl+A");
  type(text);
  press("Return");
}

void Driver::choose(const char* box, const QString& item) {
  auto* combo = static_cast<QComboBox*>(find(box, "QComboBox"));
  combo->setFocus();
  for (int i = 0; i < combo->count() && combo->currentText() != item; ++i)
    press(combo->findText(item) > combo->currentIndex() ? "Down" : "Up");
  QCOMPARE(combo->currentText(), item);
}

bool Driver::pick(const QString& text) {
  auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
  for (QAction* action : menu != nullptr ? menu->actions() : QList<QAction*>()) {
    if (!action->text().contains(text)) continue;
    menu->setActiveAction(action);
    QTest::keyClick(menu, Qt::Key_Return);
    return true;
  }
  return false;
}

void Driver::whenModal(const char* type, std::function<void(QWidget*)> act) {
  answers_.push_back({type, std::move(act)});
}

void Driver::attendToDialog() {
  // A timer does not fire within its own handler unless it is restarted, and an answer may open another
  // dialog.
  dialogWatch_.start();
  auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
  const bool expected = dialog != nullptr && !answers_.empty() && dialog->inherits(answers_.front().type);
  if (!expected) withoutKeyboard_.invalidate();
  if (dialog == nullptr || (!expected && dialog->inherits("QProgressDialog"))) return;
  if (!expected) return abandon(*dialog, "the test has no answer for");

  // A dialog is modal before the window system has given it the keyboard, and until then it does not act as
  // it does for a user: a file dialog keeps its selected file, whatever name is put in its field.
  if (!dialog->isActiveWindow()) {
    if (!withoutKeyboard_.isValid()) withoutKeyboard_.start();
    if (withoutKeyboard_.hasExpired(60'000)) return abandon(*dialog, "the keyboard never reached");
    if (dialog->windowHandle()->isExposed()) dialog->activateWindow();
    return;
  }
  withoutKeyboard_.invalidate();
  const Answer answer = std::move(answers_.front());
  answers_.pop_front();
  ++answered_;
  answer.act(dialog);
}

void Driver::answerFile(const QString& path) {
  whenModal("QFileDialog", [path](QWidget* dialog) {
    auto* field = dialog->findChild<QLineEdit*>("fileNameEdit");
    field->setFocus();
    field->setText(path);
    QTest::keyClick(field, Qt::Key_Return);
  });
}

void Driver::answerQuestion(int button) {
  whenModal("QMessageBox", [button](QWidget* dialog) {
    QTest::mouseClick(
        static_cast<QMessageBox*>(dialog)->button(static_cast<QMessageBox::StandardButton>(button)),
        Qt::LeftButton);
  });
}

QPoint Driver::pixelOf(Point point) {
  window.viewport().repaint();
  return window.viewport().camera().project(point, window.viewport().size()).toPoint();
}

}  // namespace vinculum::ui
