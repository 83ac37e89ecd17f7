#include "ui/session/run.h"

#include <condition_variable>
#include <mutex>

#include "ui/session/job.h"

namespace vinculum::ui {
namespace {

constexpr std::size_t mostQueuedRows = 2048, mostQueuedValues = 1 << 18, mostMarkValues = 1 << 21;
constexpr std::size_t mostMarks = 50'000;
constexpr double secondsToLookAhead = 2;

std::size_t valuesIn(const Frame& frame) {
  return 4 * frame.position.size() + frame.contact.size();
}

}  // namespace

struct Run::Channel {
  std::mutex mutex;
  std::condition_variable wake;

  // From the window.
  std::optional<Leg> next;
  std::atomic<bool> abandon = false;  // the leg in hand
  bool closed = false;
  double needed = 0, wanted = 0;

  // To the window.
  struct Delivery {
    std::vector<Frame> rows;
    std::vector<EventRecord> events;
    std::optional<RunSummary> summary;
    bool stopped = false;
    std::string failure;
  } delivery;

  void serve() {
    for (;;) {
      std::unique_lock lock(mutex);
      wake.wait(lock, [&] { return closed || next; });
      if (closed) return;
      const Leg leg = *std::exchange(next, std::nullopt);
      abandon = false;
      lock.unlock();
      std::string failure;
      try {
        simulate(leg);
      } catch (const std::exception&) {
        failure = currentError().what();
      }
      lock.lock();
      if (abandon) continue;
      delivery.stopped = true;
      delivery.failure = failure;
    }
  }

  void simulate(const Leg& leg) {
    const Settings& settings = leg.sampling.settings;
    const auto simulation =
        leg.from ? std::make_unique<Simulation>(leg.system, settings, leg.allParameters, *leg.from)
                 : std::make_unique<Simulation>(leg.system, settings, leg.allParameters);
    simulation->onProgress([&](double) { return !abandon; });
    std::chrono::duration<double> busy{};
    for (int count = 1;; count = std::min(count + 1, 2)) {
      const auto began = std::chrono::steady_clock::now();
      const Frame* row = simulation->nextRow();
      busy += std::chrono::steady_clock::now() - began;

      std::unique_lock lock(mutex);
      if (abandon) return;
      for (EventRecord& event : simulation->takeEvents()) delivery.events.push_back(std::move(event));
      delivery.summary = simulation->summary();
      if (row == nullptr) return;
      delivery.rows.push_back(*row);
      wake.wait(lock, [&] {
        const std::size_t queued = delivery.rows.size();
        const bool hasRoom = queued < mostQueuedRows && queued * valuesIn(*row) < mostQueuedValues;
        const bool asked =
            count < 2 || row->time < needed || (row->time <= wanted && busy.count() < secondsToLookAhead);
        return abandon || (hasRoom && asked);
      });
      if (abandon) return;
    }
  }
};

Run::Run(const Settings& settings, std::size_t bytes)
    : settings_(settings), channel_(std::make_shared<Channel>()), history_(bytes) {
  Job::detach([channel = channel_] { channel->serve(); });
}

Run::Run(History rows) : history_(std::move(rows)), stopped_(true) {}

Run::~Run() {
  if (!channel_) return;
  const std::lock_guard lock(channel_->mutex);
  channel_->closed = true;
  channel_->abandon = true;
  channel_->wake.notify_one();
}

void Run::begin(Leg leg) {
  if (leg.from) {
    history_.cutAt(history_.rowAt(leg.from->time) + 1);
    while (!marks_.empty() && marks_.back().event.frame.time > leg.from->time) marks_.pop_back();
  } else {
    history_.cutAt(history_.first());
    marks_.clear();
  }
  parameters_ = leg.parameters;
  rowsPerStep_ = leg.sampling.rowsPerStep;
  legRows_ = 0;
  stopped_ = false;
  failure_.clear();
  summary_.warnings.clear();

  const std::lock_guard lock(channel_->mutex);
  channel_->needed = channel_->wanted = leg.sampling.settings.start;
  channel_->next = std::move(leg);
  channel_->abandon = true;
  channel_->delivery = {};
  channel_->wake.notify_one();
}

void Run::ask(double needed, double wanted) {
  if (!channel_) return;
  const std::lock_guard lock(channel_->mutex);
  channel_->needed = needed;
  channel_->wanted = wanted;
  channel_->wake.notify_one();
}

bool Run::collect() {
  if (!channel_) return false;
  Channel::Delivery delivery;
  {
    const std::lock_guard lock(channel_->mutex);
    std::swap(delivery, channel_->delivery);
    channel_->wake.notify_one();
  }
  for (const Frame& row : delivery.rows) {
    // A leg's first row takes the place of the one that it went on from.
    if (legRows_ == 0 && !history_.empty() && history_.time(history_.end() - 1) >= row.time)
      history_.cutAt(history_.end() - 1);
    history_.add(row, parameters_, legRows_++ % rowsPerStep_ != 0);
  }
  for (EventRecord& event : delivery.events) {
    const std::size_t values = valuesIn(event.frame);
    marks_.push_back({std::move(event), parameters_});
    if (marks_.size() > mostMarks || marks_.size() * values > mostMarkValues) marks_.pop_front();
  }
  if (delivery.summary) summary_ = std::move(*delivery.summary);
  if (delivery.stopped) {
    stopped_ = true;
    failure_ = delivery.failure;
  }
  return !delivery.rows.empty() || delivery.stopped;
}

std::string Run::trouble() const {
  if (!failure_.empty()) return withoutOptions(failure_);
  std::string text;
  for (const std::string& warning : summary_.warnings) text += (text.empty() ? "" : "\n") + warning;
  return withoutOptions(text);
}

}  // namespace vinculum::ui
