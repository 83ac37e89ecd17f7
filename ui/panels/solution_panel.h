#pragma once

#include <QFrame>

class QLabel;

namespace vinculum::ui {

class Chart;
class Playback;

/// A boundary value scene's solution, with its mesh.
class SolutionPanel : public QFrame {
public:
  explicit SolutionPanel(Playback& playback);

  Chart& chart() { return *curves_; }

private:
  void draw();

  Playback& playback_;
  QLabel* summary_;
  Chart *curves_, *mesh_;
};

}  // namespace vinculum::ui
