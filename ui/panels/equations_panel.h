#pragma once

#include <QWidget>

#include "ui/session/job.h"

class QPushButton;
class QTextEdit;

namespace vinculum::ui {

class Session;

/// The equations that were derived from the scene.
class EquationsPanel : public QWidget {
public:
  explicit EquationsPanel(Session& session);

  bool busy() const { return job_.running(); }

protected:
  void showEvent(QShowEvent* event) override;

private:
  void refresh();

  Session& session_;
  Job job_;
  bool current_ = false;
  QString latex_;
  QTextEdit* page_;
  QPushButton* copy_;
};

}  // namespace vinculum::ui
