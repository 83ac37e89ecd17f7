#pragma once

#include <QWidget>

#include "mechanics/analysis/convergence.h"
#include "ui/session/job.h"

class QLabel;

namespace vinculum::ui {

class Chart;
class Playback;

/// Error against step and against cost, for the methods of the runs.
class ConvergencePanel : public QWidget {
public:
  explicit ConvergencePanel(Playback& playback);

  bool busy() const { return job_.running(); }
  Chart& chart() { return *byStep_; }

protected:
  void showEvent(QShowEvent* event) override;

private:
  struct Study {
    QString name;
    std::vector<ConvergenceRow> rows;
  };

  void outdate();
  void measure();
  void draw();

  Playback& playback_;
  Job job_;
  bool current_ = false;
  std::vector<Study> studies_;
  QLabel* note_;
  Chart *byStep_, *byCost_;
};

}  // namespace vinculum::ui
