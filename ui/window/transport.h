#pragma once

#include <QWidget>

class QComboBox;
class QLabel;
class QMenu;
class QSlider;

namespace vinculum::ui {

class Playback;

/// Play, step, scrub and speed. It puts its actions, with their shortcuts, in a menu too.
class Transport : public QWidget {
public:
  Transport(Playback& playback, QMenu& menu, QAction* addPlot);

private:
  void showState();
  void showTime();
  void changeSpeed(int steps);

  Playback& playback_;
  QAction *play_, *endless_;
  QSlider* scrubber_;
  QLabel* time_;
  QComboBox* speed_;
};

}  // namespace vinculum::ui
