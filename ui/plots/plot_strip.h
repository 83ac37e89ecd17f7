#pragma once

#include <QSplitter>
#include <QTimer>

#include <functional>
#include <vector>

#include "ui/plots/plot_card.h"

namespace vinculum::ui {

/// The row of plots under the view. It rations their work, so that no frame takes long.
class PlotStrip : public QSplitter {
public:
  explicit PlotStrip(Playback& playback);

  const std::vector<PlotCard*>& cards() const { return cards_; }
  /// A phase portrait, to begin with.
  void addPlot();
  /// Every plot shows all the rows that there are.
  bool upToDate() const;

  std::function<void(Chart&)> onSave;

protected:
  void showEvent(QShowEvent* event) override;

private:
  void add(const PlotChoice& choice);
  void chooseDefaults();
  void refresh();

  Playback& playback_;
  std::vector<PlotCard*> cards_;
  std::size_t turn_ = 0;
  QTimer again_, rest_;
};

}  // namespace vinculum::ui
