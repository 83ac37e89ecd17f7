#include "ui/window/transport.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QMouseEvent>
#include <QSlider>
#include <QStyle>
#include <QToolButton>

#include "ui/appearance.h"
#include "ui/icons.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr int ticks = 10'000, speedsEachWay = 6;

/// Goes at once to where it is clicked.
class Scrubber : public QSlider {
public:
  Scrubber() : QSlider(Qt::Horizontal) {}

protected:
  void mousePressEvent(QMouseEvent* event) override {
    constexpr int handle = 14;
    setValue(QStyle::sliderValueFromPosition(0, ticks, event->pos().x() - handle / 2, width() - handle));
    QSlider::mousePressEvent(event);
  }
};

/// The next of ..., 0.5, 1, 2, 5, 10, ..., up or down.
double nextSpeed(double speed, int direction) {
  return roundedDown(direction > 0 ? 2.5 * speed : 0.9 * speed);
}

}  // namespace

Transport::Transport(Playback& playback, QMenu& menu, QAction* addPlot)
    : playback_(playback), scrubber_(new Scrubber), time_(makeLabel({})), speed_(new QComboBox) {
  const auto add = [&](const char* name, const QString& text, const char* keys, std::function<void()> act) {
    QAction* action = menu.addAction(text, QKeySequence(keys), this, std::move(act));
    action->setObjectName(name);
    return action;
  };
  const auto skip = [this](double share) {
    playback_.seek(playback_.time() + share * (playback_.endTime() - playback_.startTime()));
  };
  play_ = add("play", "&Play or pause", "Space", [this] { playback_.setPlaying(!playback_.playing()); });
  QAction* restart = add("restart", "&Restart", "R", [this] { playback_.restart(); });
  QAction* back = add("stepBack", "Step &back", ",", [this] { playback_.step(-1); });
  QAction* forward = add("stepForward", "Step &forward", ".", [this] { playback_.step(1); });
  menu.addSeparator();
  add("skipBack", "Scrub back", "PgUp", [skip] { skip(-0.05); });
  add("skipForward", "Scrub forward", "PgDown", [skip] { skip(0.05); });
  add("toStart", "To the start", "Home", [skip] { skip(-1); });
  add("toEnd", "To the end", "End", [skip] { skip(1); });
  menu.addSeparator();
  add("slower", "&Slower", "[", [this] { changeSpeed(-1); });
  add("faster", "F&aster", "]", [this] { changeSpeed(1); });
  endless_ = add("endless", "Run on without an &end", "E", [this] {
    playback_.setEndless(!playback_.endless());
    if (playback_.endless()) playback_.setPlaying(true);
  });
  endless_->setCheckable(true);

  const auto button = [](QAction* action, Symbol symbol) {
    action->setIcon(iconOf(symbol));
    action->setIconVisibleInMenu(false);
    return makeToolButton(action, Qt::ToolButtonIconOnly);
  };
  scrubber_->setObjectName("scrubber");
  scrubber_->setAccessibleName("Time");
  scrubber_->setRange(0, ticks);
  scrubber_->setSingleStep(ticks / 200);
  scrubber_->setFocusPolicy(Qt::TabFocus);
  time_->setWordWrap(false);
  speed_->setObjectName("speed");
  speed_->setToolTip("Speed: the scene's time for each second ( [ and ] )");
  speed_->setFocusPolicy(Qt::TabFocus);
  speed_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(8, 4, 8, 4);
  row->setSpacing(2);
  row->addWidget(button(restart, Symbol::Restart));
  row->addWidget(button(back, Symbol::StepBack));
  row->addWidget(button(play_, Symbol::Play));
  row->addWidget(button(forward, Symbol::StepForward));
  row->addSpacing(8);
  row->addWidget(scrubber_, 1);
  row->addSpacing(10);
  row->addWidget(time_);
  row->addWidget(speed_);
  row->addSpacing(4);
  row->addWidget(button(endless_, Symbol::Endless));
  row->addWidget(makeToolButton(addPlot, Qt::ToolButtonTextBesideIcon));

  connect(scrubber_, &QSlider::valueChanged, this, [this](int tick) {
    playback_.seek(std::lerp(playback_.startTime(), playback_.endTime(), static_cast<double>(tick) / ticks));
  });
  connect(scrubber_, &QSlider::sliderPressed, this, [this] { playback_.setPlaying(false); });
  connect(speed_, &QComboBox::activated, this,
          [this] { playback_.setSpeed(speed_->currentData().toDouble()); });
  connect(&playback, &Playback::stateChanged, this, &Transport::showState);
  connect(&playback, &Playback::advanced, this, &Transport::showTime);
  connect(&appearance(), &Appearance::changed, this, &Transport::showTime);
}

void Transport::changeSpeed(int steps) {
  playback_.setSpeed(std::clamp(nextSpeed(playback_.speed(), steps), 1e-15, 1e15));
}

void Transport::showState() {
  play_->setIcon(iconOf(playback_.playing() ? Symbol::Pause : Symbol::Play));
  endless_->setChecked(playback_.endless());
  endless_->setEnabled(!playback_.methods().empty());
  if (speed_->currentData().toDouble() == playback_.speed()) return;
  speed_->clear();
  double speed = playback_.speed();
  for (int i = 0; i < speedsEachWay; ++i) speed = nextSpeed(speed, 1);
  for (int i = 0; i <= 2 * speedsEachWay; ++i, speed = nextSpeed(speed, -1))
    speed_->addItem(numberText(speed, 6) + "×", speed);
  speed_->setCurrentIndex(speedsEachWay);
}

void Transport::showTime() {
  const double from = playback_.startTime(), to = playback_.endTime();
  const int decimals = std::clamp(2 - qFloor(std::log10(playback_.speed()) + 0.5), 1, 12);
  const auto text = [&](double time) { return "t = " + QString::number(time, 'f', decimals); };
  // A fixed width spares the whole window a new layout for every frame.
  const QSize room = time_->fontMetrics().size(0, "t = " + QString(text(to).size() - 2, '0'));
  if (time_->size() != room) time_->setFixedSize(room);
  time_->setText(text(playback_.time()));
  if (scrubber_->isSliderDown()) return;
  const QSignalBlocker quiet(scrubber_);
  scrubber_->setValue(
      to > from ? qRound(ticks * std::clamp((playback_.time() - from) / (to - from), 0.0, 1.0)) : 0);
}

}  // namespace vinculum::ui
