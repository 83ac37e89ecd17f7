#pragma once

#include <QFrame>

class QLabel;

namespace vinculum::ui {

class Chart;
class Session;

/// A boundary value scene's solution, with its mesh.
class SolutionPanel : public QFrame {
public:
  explicit SolutionPanel(Session& session);

  Chart& chart() { return *curves_; }

private:
  void draw();

  Session& session_;
  QLabel* summary_;
  Chart *curves_, *mesh_;
};

}  // namespace vinculum::ui
