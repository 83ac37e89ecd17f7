#include "ui/session/job.h"

#include <QCoreApplication>
#include <QThreadPool>

namespace vinculum::ui {
namespace {

QThreadPool& pool() {
  // Never destroyed: at exit it would wait for work that nobody wants any more.
  static QThreadPool* const threads = [] {
    auto* made = new QThreadPool;
    made->setMaxThreadCount(64);  // runs hold a thread while they wait
    return made;
  }();
  return *threads;
}

std::vector<std::weak_ptr<Progress>> labelled;

}  // namespace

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

void Job::start(std::string label, Work work, std::function<void(const Error&)> onFailure) {
  cancel();
  progress_ = std::make_shared<Progress>();
  progress_->label = std::move(label);
  progress_->onCancelledByUser = [this, onFailure] {
    cancel();
    onFailure(Error(Failure::Interrupted, "cancelled"));
  };
  if (!progress_->label.empty()) labelled.push_back(progress_);
  detach([progress = progress_, work = std::move(work), onFailure = std::move(onFailure)] {
    std::function<void()> then;
    try {
      then = work(*progress);
    } catch (const std::exception&) {
      then = [onFailure, error = currentError()] { onFailure(error); };
    }
    if (progress->cancelled) return;
    QMetaObject::invokeMethod(
        QCoreApplication::instance(),
        [progress, then = std::move(then)] {
          if (!progress->cancelled.exchange(true)) then();
        },
        Qt::QueuedConnection);
  });
}

void Job::cancel() {
  if (progress_) progress_->cancelled = true;
}

std::shared_ptr<Progress> Job::oldest() {
  std::erase_if(labelled, [](const std::weak_ptr<Progress>& weak) {
    const auto progress = weak.lock();
    return !progress || progress->cancelled;
  });
  return labelled.empty() ? nullptr : labelled.front().lock();
}

void Job::detach(std::function<void()> work) {
  pool().start(std::move(work));
}

bool Job::waitForAll(int milliseconds) {
  return pool().waitForDone(milliseconds);
}

}  // namespace vinculum::ui
