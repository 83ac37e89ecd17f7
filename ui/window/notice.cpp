#include "ui/window/notice.h"

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QToolButton>

#include "ui/icons.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr std::chrono::milliseconds patience(700);
constexpr int longestMessage = 700;

QWidget* makeStrip(std::initializer_list<QWidget*> widgets) {
  auto* strip = new QFrame;
  strip->setProperty("role", "info");
  auto* row = new QHBoxLayout(strip);
  row->setContentsMargins(14, 5, 8, 5);
  for (QWidget* widget : widgets) row->addWidget(widget, row->count() == 0 ? 1 : 0);
  strip->hide();
  return strip;
}

}  // namespace

Notice::Notice(Playback& playback)
    : playback_(playback), text_(makeLabel({})), activity_(makeLabel({})), bar_(new QProgressBar) {
  auto* close = new QAction(iconOf(Symbol::Close), "Dismiss", this);
  QPushButton* stop = makeButton("Cancel", "cancel");
  text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  bar_->setTextVisible(false);
  bar_->setFixedWidth(240);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(message_ = makeStrip({text_, makeToolButton(close, Qt::ToolButtonIconOnly)}));
  column->addWidget(work_ = makeStrip({activity_, bar_, stop}));

  fade_.setSingleShot(true);
  connect(&fade_, &QTimer::timeout, this, &Notice::clear);
  connect(close, &QAction::triggered, this, &Notice::clear);
  connect(stop, &QPushButton::clicked, this, &Notice::cancel);
  connect(&playback, &Playback::message, this, &Notice::tell);
  connect(&playback, &Playback::messageOutdated, this, [this](const QString& text) {
    if (text == told_) clear();
  });
  for (const auto signal : {&Playback::restarted, &Playback::runsReplaced})
    connect(&playback, signal, this, &Notice::clear);
  connect(&poll_, &QTimer::timeout, this, &Notice::poll);
  poll_.start(150);
  waiting_.start();
}

void Notice::tell(Severity severity, const QString& text) {
  told_ = text;
  text_->setText(sentence(text.size() > longestMessage ? text.left(longestMessage) + "…" : text));
  setRole(message_, severity == Severity::Info      ? "info"
                    : severity == Severity::Warning ? "warning"
                                                    : "failure");
  message_->show();
  if (severity == Severity::Failure)
    fade_.stop();
  else
    fade_.start(severity == Severity::Info ? 8000 : 20'000);
}

void Notice::clear() {
  message_->hide();
}

QString Notice::text() const {
  return message_->isHidden() ? QString() : text_->text();
}

void Notice::poll() {
  const auto show = [&](const QString& activity, double share) {
    activity_->setText(activity + "…");
    bar_->setRange(0, share < 0 ? 0 : 1000);
    bar_->setValue(qRound(1000 * share));
    work_->show();
  };
  if (!playback_.behind()) waiting_.restart();
  if (const Job* job = Job::oldest();
      job != nullptr && std::chrono::steady_clock::now() - job->began() > patience) {
    show(toQt(job->label()), job->share());
  } else if (waiting_.elapsed() > patience.count()) {
    const double from = playback_.startTime(), done = playback_.computedUntil() - from;
    show("Computing to t = " + numberText(playback_.time()),
         done > 0 ? done / (playback_.time() - from) : -1);
  } else {
    work_->hide();
  }
}

void Notice::cancel() {
  if (Job* job = Job::oldest()) {
    job->interrupt();
  } else {
    playback_.setPlaying(false);
    playback_.seek(std::min(playback_.time(), playback_.computedUntil()));
  }
  work_->hide();
}

}  // namespace vinculum::ui
