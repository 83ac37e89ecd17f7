#include "ui/plots/plot_card.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QToolButton>

#include "core/text.h"
#include "ui/appearance.h"
#include "ui/icons.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr History::Index portraitRows = 6000;
constexpr int mostListed = 300, mostExpressions = 6;

QComboBox* makeField(const QString& text, const char* name, const char* tip) {
  auto* field = new QComboBox;
  field->setObjectName(name);
  field->setEditable(true);
  field->setCompleter(nullptr);
  field->setInsertPolicy(QComboBox::NoInsert);
  field->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  field->setMinimumWidth(48);
  field->setFocusPolicy(Qt::StrongFocus);
  field->setEditText(text);
  field->setToolTip(tip);
  return field;
}

/// A point that has no value breaks the line, which would otherwise bridge the gap as if it had one.
void addPoint(Chart::Curve& curve, double x, double y) {
  if (std::isfinite(x) && std::isfinite(y)) {
    curve.x << x;
    curve.y << y;
  } else if (curve.style == Chart::Curve::Style::Line && !curve.y.empty() && !std::isnan(curve.y.back())) {
    curve.x << double{curve.x.back()};
    curve.y << std::nan("");
  }
}

}  // namespace

PlotCard::PlotCard(Playback& playback, const PlotChoice& choice)
    : playback_(playback),
      choice_(choice),
      yField_(makeField(choice.y, "y", "Choose a column, or type any expressions with commas between")),
      xField_(makeField(choice.x, "x", "Time, or any other expression for a phase portrait")),
      error_(makeLabel({}, "error")),
      chart_(new Chart) {
  setObjectName("plot");
  setProperty("role", "canvas");
  auto* menu = new QMenu(this);
  connect(menu, &QMenu::aboutToShow, this, [this, menu] { fillMenu(*menu); });
  auto* options = new QAction(iconOf(Symbol::More), "Scale, events, save, close", this);
  options->setObjectName("options");
  QToolButton* more = makeToolButton(options, Qt::ToolButtonIconOnly);
  more->setMenu(menu);
  more->setPopupMode(QToolButton::InstantPopup);

  auto* header = new QHBoxLayout;
  header->setContentsMargins(10, 6, 4, 0);
  header->setSpacing(6);
  header->addWidget(yField_, 7);
  header->addWidget(makeLabel("vs", "hint"));
  header->addWidget(xField_, 2);
  header->addWidget(more);
  error_->setContentsMargins(10, 4, 10, 0);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addLayout(header);
  column->addWidget(error_);
  column->addWidget(chart_, 1);

  for (QComboBox* field : {yField_, xField_}) {
    connect(field, &QComboBox::activated, this, &PlotCard::readFields);
    connect(field->lineEdit(), &QLineEdit::editingFinished, this, &PlotCard::readFields);
  }
  connect(&appearance(), &Appearance::changed, this, &PlotCard::markStale);
  chart_->onZoom = [this] { markStale(); };
  chart_->onClick = [this](double x) {
    if (choice_.x == "t") playback_.seek(x);
  };
  compile();
}

void PlotCard::markStale() {
  stale_ = true;
  if (onStale) onStale();
}

void PlotCard::readFields() {
  const QString y = yField_->currentText().trimmed(), x = xField_->currentText().trimmed();
  if (y == choice_.y && x == choice_.x) return;
  if (y != choice_.y) choice_.logarithmic = y.startsWith("drift_");
  choice_.y = y;
  choice_.x = x.isEmpty() ? "t" : x;
  compile();
}

void PlotCard::fillMenu(QMenu& menu) {
  menu.clear();
  const auto addChoice = [&](const QString& text, bool chosen, const std::function<void()>& choose) {
    QAction* action = menu.addAction(text, this, [this, choose] {
      choose();
      markStale();
    });
    action->setCheckable(true);
    action->setChecked(chosen);
  };
  addChoice("&Logarithmic scale", choice_.logarithmic,
            [this] { choice_.logarithmic = !choice_.logarithmic; });
  for (const Event& event : playback_.scene()->system->model().events) {
    const QString name = toQt(event.name);
    addChoice("Only at the event " + plainItem(name), choice_.event == name,
              [this, name] { choice_.event = choice_.event == name ? QString() : name; });
  }
  menu.addAction("Show &all", this, [this] { chart_->resetZoom(); })->setEnabled(chart_->zoom().has_value());
  menu.addSeparator();
  menu.addAction("&Save as PNG, SVG or PDF…", this, [this] { onSave(); });
  menu.addAction("&Close", this, [this] { onClose(); });
}

void PlotCard::compile() {
  tracks_.clear();
  expressions_.clear();
  const System& system = *playback_.scene()->system;
  if (std::ranges::count(system.model().events, choice_.event.toStdString(), &Event::name) == 0)
    choice_.event.clear();
  QStringList columns;
  for (const Column& column : system.model().columns)
    if (columns.size() < mostListed || &column + 4 > &system.model().columns.back())
      columns << toQt(column.name);
  for (const auto& [field, text] : {std::pair{yField_, choice_.y}, {xField_, choice_.x}}) {
    field->clear();
    field->addItems(columns);
    field->setEditText(text);
    field->lineEdit()->setCursorPosition(0);
  }
  static_cast<QBoxLayout*>(layout()->itemAt(0))->setStretchFactor(xField_, choice_.x == "t" ? 2 : 7);

  try {
    Track track;
    for (const std::string& text : splitAtCommas(choice_.y.toStdString())) {
      if (text.empty()) continue;
      if (expressions_.size() == mostExpressions)
        throw Error(Failure::Input, "a plot holds six expressions at most");
      track.y.emplace_back(system, text);
      expressions_ << toQt(text);
    }
    if (choice_.x != "t") track.x.emplace(system, choice_.x.toStdString());
    tracks_.assign(playback_.runs().size(), track);
    error_->hide();
  } catch (const Error& error) {
    error_->setText(error.what());
    error_->show();
  }
  markStale();
}

Chart::Range PlotCard::timeRange() const {
  const double from = playback_.startTime();
  double to = playback_.endTime();
  // An endless run gets room in leaps, so that the axis does not crawl.
  if (playback_.endless() && to > playback_.runs()[0]->settings().end) {
    const double leap = roundedDown((to - from) / 2);
    to = leap * std::ceil(to / leap);
  }
  return {from, to > from ? to : from + 1};
}

void PlotCard::follow(double seconds) {
  const double share =
      seconds / static_cast<double>(std::max<std::size_t>(1, tracks_.size() * expressions_.size()));
  bool changed = false;
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const History& history = playback_.runs()[i]->history();
    for (Series& y : tracks_[i].y) changed = y.update(history, share) || changed;
    if (tracks_[i].x) changed = tracks_[i].x->update(history, share) || changed;
  }
  const Chart::Range range = timeRange();
  const History& history = playback_.runs()[0]->history();
  // On a long axis, new rows may not yet fill a pixel.
  const bool unseen =
      choice_.x == "t" && playback_.playing() && !playback_.complete() && !chart_->zoom() &&
      !history.empty() && history.revision() == drawnRevision_ &&
      (history.time(history.end() - 1) - drawnUntil_) * chart_->width() < range.to - range.from;
  stale_ = stale_ || (changed && !unseen);
  if (choice_.x == "t")
    stale_ = stale_ || std::abs(range.from - drawnRange_.from) * chart_->width() > range.to - range.from ||
             range.to != drawnRange_.to;
  else if (history.end() - history.first() > portraitRows)
    stale_ =
        stale_ || std::abs(history.rowAt(playback_.time()) - history.rowAt(drawnAt_)) > portraitRows / 20;
  moveCursor();
}

QColor PlotCard::colourOf(std::size_t run, std::size_t expression) const {
  if (tracks_.size() == 1) return theme().series(static_cast<int>(expression));
  return mixed(theme().series(static_cast<int>(run)), theme().canvas, expression == 0 ? 0 : 0.55);
}

void PlotCard::trace(Chart::Curve& curve, const Run& run, Track& track, Series& y) const {
  const History& history = run.history();
  if (!choice_.event.isEmpty()) {
    curve.style = Chart::Curve::Style::Dots;
    const std::string name = choice_.event.toStdString();
    for (auto mark = run.marks().rbegin(); mark != run.marks().rend() && curve.x.size() < 3 * portraitRows;
         ++mark) {
      if (mark->event.name != name) continue;
      const Frame& frame = mark->event.frame;
      addPoint(curve, track.x ? track.x->valueAt(frame, mark->parameters) : frame.time,
               y.valueAt(frame, mark->parameters));
    }
  } else if (history.empty()) {
    return;
  } else if (track.x) {
    const History::Index end = std::min(
        {y.end(), track.x->end(),
         std::max(history.first() + portraitRows, history.rowAt(playback_.time()) + portraitRows / 10)});
    const bool stepsOnly = y.stepsOnly() || track.x->stepsOnly();
    for (History::Index row = std::max(history.first(), end - portraitRows); row < end; ++row)
      if (!stepsOnly || !history.betweenSteps(row)) addPoint(curve, (*track.x)[row], y[row]);
  } else {
    const Chart::Range range = chart_->zoom().value_or(drawnRange_);
    std::optional<History::Index> last;
    for (const History::Index row :
         y.outline(history.rowAt(range.from), history.rowAt(range.to) + 2, chart_->width())) {
      if (last && !y.stepsOnly() && !std::isfinite(y[(*last + row) / 2])) addPoint(curve, 0, std::nan(""));
      addPoint(curve, history.time(row), y[row]);
      last = row;
    }
  }
}

void PlotCard::redraw() {
  stale_ = false;
  drawnRange_ = timeRange();
  drawnAt_ = playback_.time();
  const History& history = playback_.runs()[0]->history();
  drawnUntil_ = history.empty() ? drawnRange_.from : history.time(history.end() - 1);
  drawnRevision_ = history.revision();
  std::vector<Chart::Curve> curves;
  for (std::size_t i = 0; i < tracks_.size(); ++i)
    for (std::size_t k = 0; k < tracks_[i].y.size(); ++k) {
      const Run& run = *playback_.runs()[i];
      Series& y = tracks_[i].y[k];
      Chart::Curve curve{.colour = colourOf(i, k)};
      if (tracks_.size() > 1 && k == 0) curve.name = toQt(describeMethod(run.settings()));
      if (tracks_.size() == 1 && expressions_.size() > 1)
        curve.name = withUnit(expressions_[static_cast<int>(k)], y.unit());
      trace(curve, run, tracks_[i], y);
      stale_ = stale_ || y.end() < run.history().end();
      curves.push_back(std::move(curve));
    }

  Chart::Axis x{choice_.x}, y{.logarithmic = choice_.logarithmic};
  if (!tracks_.empty()) {
    const Track& track = tracks_[0];
    if (track.x) x.label = withUnit(x.label, track.x->unit());
    if (track.y.size() == 1) y.label = withUnit(expressions_[0], track.y[0].unit());
    if (track.y.size() > 1 && tracks_.size() > 1)
      x.label += "   (pale: " + expressions_.mid(1).join(", ") + ")";
  }
  if (!choice_.event.isEmpty()) x.label += ", at " + choice_.event;
  if (choice_.x == "t") x.range = drawnRange_;
  const bool wasZoomed = chart_->zoom().has_value();
  chart_->setCurves(x, y, std::move(curves));
  // New axes end the zoom, for which alone the curves were traced.
  stale_ = stale_ || (wasZoomed && !chart_->zoom());
}

void PlotCard::moveCursor() {
  std::vector<Chart::Marker> markers;
  for (std::size_t i = 0; i < tracks_.size() && choice_.event.isEmpty() && !playback_.showsClip(); ++i) {
    const History& history = playback_.runs()[i]->history();
    const std::optional<Series>& x = tracks_[i].x;
    for (std::size_t k = 0; k < tracks_[i].y.size() && !history.empty(); ++k) {
      const Series& y = tracks_[i].y[k];
      History::Index row = history.rowAt(playback_.time());
      if (row >= y.end() || (x && row >= x->end())) continue;
      const auto at = [&] { return QPointF(x ? (*x)[row] : history.time(row), y[row]); };
      while (row > history.first() && history.betweenSteps(row) && std::isnan(at().x() + at().y())) --row;
      markers.push_back({at(), colourOf(i, k)});
    }
  }
  const bool loops = playback_.scene()->solution.has_value();
  chart_->setCursorAt(choice_.x == "t" ? std::optional(playback_.time()) : std::nullopt, markers, !loops);
}

}  // namespace vinculum::ui
