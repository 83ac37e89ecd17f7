#pragma once

#include <QWidget>

#include "ui/session/job.h"

class QPushButton;
class QTextEdit;

namespace vinculum::ui {

class Playback;

/// The equations that were derived from the scene.
class EquationsPanel : public QWidget {
public:
  explicit EquationsPanel(Playback& playback);

  bool busy() const { return job_.running(); }

protected:
  void showEvent(QShowEvent* event) override;

private:
  void refresh();

  Playback& playback_;
  Job job_;
  bool current_ = false;
  QString latex_;
  QTextEdit* page_;
  QPushButton* copy_;
};

}  // namespace vinculum::ui
