#pragma once

#include <QWidget>

#include <functional>
#include <vector>

#include "ui/session/job.h"

class QGridLayout;
class QLineEdit;

namespace vinculum::ui {

/// The built-in scenes by topic. Their pictures are drawn one by one, on another thread, while it is on show.
class Gallery : public QWidget {
public:
  Gallery();

  /// All cards are there, with their pictures.
  bool complete() const;

  std::function<void(const std::string& builtInName)> onChoose;

protected:
  void showEvent(QShowEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

private:
  struct Entry;
  class Card;
  struct Group {
    QWidget* heading;
    std::vector<Card*> cards;
  };

  void readEntries();
  void makeCards(const std::vector<Entry>& entries);
  void arrange();
  void drawNext();

  QLineEdit* search_;
  QGridLayout* grid_;
  std::vector<Group> groups_;
  Job job_;
};

}  // namespace vinculum::ui
