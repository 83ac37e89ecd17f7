#include "ui/session/job.h"

#include <QCoreApplication>

#include <utility>
#include <vector>

namespace vinculum::ui {
namespace {

constexpr int pollMilliseconds = 5;

std::vector<std::future<void>>& threads() {
  // Never destroyed: at exit it would wait for work that nobody wants any more.
  static auto* const all = new std::vector<std::future<void>>;
  return *all;
}

template <class Result>
bool isReady(const std::future<Result>& future) {
  return future.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

std::vector<Job*> labelled;

}  // namespace

Job::Job() {
  poll_.setInterval(pollMilliseconds);
  QObject::connect(&poll_, &QTimer::timeout, &poll_, [this] { deliver(); });
}

void Job::start(std::string label, Work work, std::function<void(const Error&)> onFailure) {
  cancel();
  label_ = std::move(label);
  began_ = std::chrono::steady_clock::now();
  progress_ = std::make_shared<Progress>();
  onFailure_ = std::move(onFailure);
  if (!label_.empty()) labelled.push_back(this);
  const auto promise = std::make_shared<std::promise<Sequel>>();
  result_ = promise->get_future();
  poll_.start();
  detach([this, promise, progress = progress_, work = std::move(work)] {
    Sequel sequel;
    try {
      sequel = work(*progress);
    } catch (const std::exception&) {
      sequel = [this, error = currentError()] { fail(error); };
    }
    promise->set_value(std::move(sequel));
  });
}

void Job::deliver() {
  if (!isReady(result_)) return;
  const Sequel sequel = result_.get();
  cancel();
  sequel();
}

void Job::fail(const Error& error) {
  cancel();
  std::exchange(onFailure_, nullptr)(error);
}

void Job::cancel() {
  if (!running()) return;
  std::exchange(progress_, nullptr)->cancelled = true;
  result_ = {};
  poll_.stop();
  std::erase(labelled, this);
}

Job* Job::oldest() {
  return labelled.empty() ? nullptr : labelled.front();
}

void Job::detach(std::function<void()> work) {
  std::erase_if(threads(), isReady<void>);
  // The thread itself frees what the work holds, which may be a whole scene.
  threads().push_back(
      std::async(std::launch::async, [work = std::move(work)]() mutable { std::exchange(work, nullptr)(); }));
}

bool Job::waitForAll(int milliseconds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(milliseconds);
  for (; !threads().empty(); threads().pop_back())
    if (milliseconds >= 0 && threads().back().wait_until(deadline) != std::future_status::ready) return false;
  return true;
}

Error currentError() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {Failure::Numerics, "there is not enough memory for this; try a smaller scene"};
  } catch (const std::exception& error) {
    return {Failure::Numerics, std::string("internal error: ") + error.what()};
  }
}

void waitUntil(const std::function<bool()>& condition) {
  QTimer heartbeat;
  heartbeat.start(20);
  while (!condition()) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
}

}  // namespace vinculum::ui
