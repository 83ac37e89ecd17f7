#pragma once

#include <QWidget>

#include <vector>

#include "ui/session/sliders.h"

class QLabel;
class QLineEdit;
class QPushButton;
class QSlider;
class QVBoxLayout;

namespace vinculum::ui {

class Playback;
class SceneLoader;

/// The scene's description, and a slider for each parameter.
class ParameterPanel : public QWidget {
public:
  ParameterPanel(SceneLoader& loader, const Playback& playback);

private:
  struct Row {
    Slider range;
    int ticks;
    QSlider* slider;
    QLineEdit* field;

    double valueAt(int tick) const;
  };

  void makeRows();
  QWidget* makeRow(int index, const Slider& range);
  void showValues();

  SceneLoader& loader_;
  const Playback& playback_;
  QLabel *description_, *hint_;
  QWidget* heading_;
  QPushButton* reset_;
  QVBoxLayout* list_;
  std::vector<Row> rows_;
};

}  // namespace vinculum::ui
