#include "ui/plots/plot_strip.h"

#include "core/symbolic/calculus.h"
#include "ui/session/playback.h"
#include "ui/text.h"

namespace vinculum::ui {
namespace {

constexpr std::size_t mostPlots = 4;
constexpr double secondsToEvaluate = 0.002;

/// Of the first coordinate that the event does not watch.
PlotChoice portrait(const System& system, const Event* event) {
  const auto lock = system.lockGraph();
  const std::vector<Coordinate>& coordinates = system.model().coordinates;
  auto chosen = std::ranges::find_if(coordinates, [&](const Coordinate& coordinate) {
    return event == nullptr || !dependsOn({&event->when, 1}, {&coordinate.position, 1});
  });
  if (chosen == coordinates.end()) chosen = coordinates.begin();
  const QString name = toQt(chosen->name);
  return {.y = "der(" + name + ")", .x = name, .event = event != nullptr ? toQt(event->name) : QString()};
}

}  // namespace

PlotStrip::PlotStrip(Playback& playback) : playback_(playback) {
  setHandleWidth(1);
  setChildrenCollapsible(false);
  again_.setSingleShot(true);
  again_.setInterval(20);
  rest_.setSingleShot(true);
  connect(&again_, &QTimer::timeout, this, &PlotStrip::refresh);
  connect(&playback, &Playback::advanced, this, &PlotStrip::refresh);
  connect(&playback, &Playback::sceneChanged, this, [this](SceneChange kind) {
    if (kind == SceneChange::Fresh || !playback_.scene()->system || cards_.empty()) chooseDefaults();
  });
  connect(&playback, &Playback::runsReplaced, this, [this] {
    for (PlotCard* card : cards_) card->compile();
  });
}

void PlotStrip::chooseDefaults() {
  for (const PlotCard* card : std::exchange(cards_, {})) delete card;
  if (!playback_.scene()->system) return;
  const System& system = *playback_.scene()->system;
  const Model& model = system.model();
  if (!model.holonomic.empty())
    add({.y = "drift_position, drift_velocity", .logarithmic = true});
  else if (!model.nonholonomic.empty())
    add({.y = "drift_velocity", .logarithmic = true});
  else
    add({.y = toQt(model.coordinates.front().name)});
  add({.y = "energy_error"});
  const auto mark = std::ranges::find(model.events, false, &Event::stops);
  if (mark != model.events.end() && !playback_.scene()->solution) add(portrait(system, &*mark));
}

void PlotStrip::addPlot() {
  if (playback_.scene() && playback_.scene()->system && cards_.size() < mostPlots)
    add(portrait(*playback_.scene()->system, nullptr));
}

void PlotStrip::add(const PlotChoice& choice) {
  auto* card = new PlotCard(playback_, choice);
  card->onStale = [this] { again_.start(); };
  card->onSave = [this, card] { onSave(card->chart()); };
  card->onClose = [this, card] {
    std::erase(cards_, card);
    card->hide();
    card->deleteLater();
  };
  cards_.push_back(card);
  addWidget(card);
  setSizes(QList<int>(count(), 10'000));
  again_.start();
}

bool PlotStrip::upToDate() const {
  return isHidden() || std::ranges::none_of(cards_, &PlotCard::stale);
}

void PlotStrip::showEvent(QShowEvent*) {
  again_.start();
}

void PlotStrip::refresh() {
  if (isHidden()) return;
  for (PlotCard* card : cards_) card->follow(secondsToEvaluate / static_cast<double>(cards_.size()));
  // One plot at a time, and then a rest several times as long as that took.
  for (std::size_t i = 0; i < cards_.size() && !rest_.isActive(); ++i) {
    PlotCard* card = cards_[turn_++ % cards_.size()];
    if (!card->stale()) continue;
    QElapsedTimer clock;
    clock.start();
    card->redraw();
    rest_.start(static_cast<int>(std::clamp<qint64>(6 * clock.elapsed(), 20, 500)));
  }
  if (!upToDate()) again_.start();
}

}  // namespace vinculum::ui
