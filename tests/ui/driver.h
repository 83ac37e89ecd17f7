#pragma once

#include <QtTest/qtest.h>

#include <QElapsedTimer>
#include <QTemporaryDir>

#include <deque>
#include <functional>

#include "ui/application.h"
#include "ui/window/main_window.h"

/// Waits on an outcome. The limit is generous, since a busy machine draws slowly.
#define AWAIT(condition) \
  QVERIFY2(QTest::qWaitFor([&] { return static_cast<bool>(condition); }, 90'000), #condition)

#define WINDOW_TEST_MAIN(Class)                         \
  int main(int argc, char** argv) {                     \
    const QTemporaryDir settings;                       \
    vinculum::ui::prepareForTests(settings.path());     \
    const vinculum::ui::Application application;        \
    Class test;                                         \
    const int status = QTest::qExec(&test, argc, argv); \
    vinculum::ui::Job::waitForAll(-1);                  \
    return status;                                      \
  }

namespace vinculum::ui {

void prepareForTests(const QString& settingsFolder);

/// Of length 1, released from the horizontal.
extern const char* const pendulumText;

/// The share of an image's pixels that have a strong colour, which the background, grid and text lack.
double colouredShare(const QImage& image);
QByteArray contentsOf(const QString& path);

/// A window, worked through the events that the window system would send it.
class Driver {
public:
  Driver();
  /// Fails the test if an answer is left over.
  ~Driver();

  /// Returns its path.
  QString write(const QString& name, const QByteArray& text);
  QString path(const QString& name) const { return folder_.filePath(name); }
  /// Returns once it is loaded, paused and at its start.
  bool open(const QString& source);
  bool openText(const QByteArray& text) { return open(write("scene.yaml", text)); }

  /// The visible one of that name and class.
  QWidget* find(const QString& name, const char* type = "QWidget", const QWidget* within = nullptr);
  void press(const char* keys);
  void type(const QString& text);
  void click(QWidget* widget, QPoint place = {});
  void mouseDown(QWidget* widget, QPoint place, Qt::MouseButton button = Qt::LeftButton);
  void mouseMove(QWidget* widget, QPoint place);
  void mouseUp(QWidget* widget, QPoint place, Qt::MouseButton button = Qt::LeftButton);
  void drag(QWidget* widget, QPoint from, QPoint to, Qt::MouseButton button = Qt::LeftButton);
  void scroll(QWidget* widget, QPoint place, int notches);
  /// Replaces the text of a field, and presses Return.
  void fill(QWidget* field, const QString& text);
  /// Picks an item of a combo box with the arrow keys.
  void choose(const char* box, const QString& item);
  /// Picks the item of an open menu whose text holds that.
  bool pick(const QString& text);
  /// Each deals with one dialog, in the order of these calls, once that has the keyboard. Any other dialog
  /// that waits for the user fails the test and is closed.
  void whenModal(const char* type, std::function<void(QWidget*)> act);
  void answerFile(const QString& path);
  void answerQuestion(int button);
  int dialogsAnswered() const { return answered_; }

  /// Where the view shows a point.
  QPoint pixelOf(Point point);
  const Frame& frame(int run = 0) { return playback.instants()[run].frame; }

  MainWindow window;
  SceneLoader& loader = window.loader();
  Playback& playback = window.playback();

private:
  struct Answer {
    const char* type;
    std::function<void(QWidget*)> act;
  };

  void activate();
  void attendToDialog();

  QTemporaryDir folder_;
  std::deque<Answer> answers_;
  QTimer dialogWatch_;
  QElapsedTimer withoutKeyboard_;  // of the dialog that is to be answered next
  int answered_ = 0;
};

}  // namespace vinculum::ui
