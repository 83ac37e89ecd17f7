#pragma once

#include <QTimer>
#include <QWidget>

#include <memory>

#include "ui/session/job.h"

class QLabel;
class QTreeWidget;

namespace vinculum {
struct Modes;
}

namespace vinculum::ui {

class Playback;

/// The small motions about rest. Choosing one animates it.
class ModesPanel : public QWidget {
public:
  explicit ModesPanel(Playback& playback);

  bool busy() const { return finder_.running() || animator_.running() || soon_.isActive(); }

protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

private:
  void outdate();
  void find();
  void list(bool aboutStart);
  void animate();

  Playback& playback_;
  Job finder_, animator_;
  QTimer soon_;
  std::shared_ptr<const Modes> modes_;
  QLabel* note_;
  QTreeWidget* table_;
};

}  // namespace vinculum::ui
