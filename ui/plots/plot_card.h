#pragma once

#include <QFrame>

#include <functional>
#include <vector>

#include "mechanics/interaction/series.h"
#include "ui/plots/chart.h"

class QComboBox;
class QLabel;
class QMenu;

namespace vinculum::ui {

class Run;
class Playback;

struct PlotChoice {
  QString y;  // one expression, or several with commas between
  QString x = "t";
  bool logarithmic = false;
  QString event;  // if given, only the instants of this event: a Poincaré section
};

/// One plot of the playback's runs, with the fields that choose what it shows.
class PlotCard : public QFrame {
public:
  PlotCard(Playback& playback, const PlotChoice& choice);

  Chart& chart() { return *chart_; }
  /// For a new scene, or new runs.
  void compile();
  /// Evaluates new rows, for about that many seconds at most, and moves the cursor.
  void follow(double seconds);
  /// The chart lags behind the rows.
  bool stale() const { return stale_; }
  void redraw();

  std::function<void()> onClose, onSave, onStale;

private:
  /// The expressions on one run.
  struct Track {
    std::vector<Series> y;
    std::optional<Series> x;  // absent for time
  };

  void readFields();
  void fillMenu(QMenu& menu);
  void markStale();
  Chart::Range timeRange() const;
  QColor colourOf(std::size_t run, std::size_t expression) const;
  void trace(Chart::Curve& curve, const Run& run, Track& track, Series& y) const;
  void moveCursor();

  Playback& playback_;
  PlotChoice choice_;
  QStringList expressions_;
  std::vector<Track> tracks_;
  bool stale_ = true;
  Chart::Range drawnRange_;
  double drawnAt_ = 0;
  double drawnUntil_ = 0;  // the time of the main run's last row
  std::int64_t drawnRevision_ = 0;

  QComboBox *yField_, *xField_;
  QLabel* error_;
  Chart* chart_;
};

}  // namespace vinculum::ui
