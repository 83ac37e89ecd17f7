#pragma once

#include <QWidget>

#include <vector>

#include "core/error.h"

class QLabel;
class QLineEdit;
class QPushButton;
class QVBoxLayout;

namespace vinculum::ui {

class Playback;

/// The method of each run. A second run is compared with the first.
class MethodPanel : public QWidget {
public:
  explicit MethodPanel(Playback& playback);

protected:
  void showEvent(QShowEvent* event) override;

private:
  class Card;

  void showRuns();
  void showResults();
  void readCards();
  void refuse(const Error& error);
  void compare();

  Playback& playback_;
  QVBoxLayout* list_;
  QLineEdit* end_;
  QLabel* error_;
  QPushButton* compare_;
  std::vector<Card*> cards_;
};

}  // namespace vinculum::ui
