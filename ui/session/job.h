#pragma once

#include <QTimer>

#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <string>

#include "core/error.h"

namespace vinculum::ui {

/// What a job and the window know of each other.
struct Progress {
  std::atomic<double> share = -1;  // from 0 to 1; negative while unknown
  std::atomic<bool> cancelled = false;
};

/// Work on another thread. Starting again, or destroying the job, cancels it, and its result is then never
/// used. Only the GUI thread calls this. The result comes back through a future, not through Qt's event
/// queue, whose locks ThreadSanitizer cannot see.
class Job {
public:
  /// What to do with the result on the GUI thread.
  using Sequel = std::function<void()>;
  using Work = std::function<Sequel(Progress&)>;

  Job();
  ~Job() { cancel(); }

  /// The label is empty for work that the user need not see.
  void start(std::string label, Work work, std::function<void(const Error&)> onFailure);
  void cancel();
  /// As the user does: cancels, and gives `onFailure` a Failure::Interrupted.
  void interrupt() { fail({Failure::Interrupted, "cancelled"}); }

  bool running() const { return progress_ != nullptr; }
  /// These three are for a job that is running.
  const std::string& label() const { return label_; }
  double share() const { return progress_->share; }
  std::chrono::steady_clock::time_point began() const { return began_; }

  /// The oldest that has a label and is running, or null.
  static Job* oldest();
  /// Runs anything on a thread that `waitForAll` knows of.
  static void detach(std::function<void()> work);
  /// False if some thread is still busy after that long; a negative time is no limit.
  static bool waitForAll(int milliseconds);

private:
  void deliver();
  void fail(const Error& error);

  std::string label_;
  std::chrono::steady_clock::time_point began_;
  std::shared_ptr<Progress> progress_;
  std::future<Sequel> result_;
  std::function<void(const Error&)> onFailure_;
  QTimer poll_;
};

/// The exception being handled, as a message for the user.
Error currentError();

/// Handles events until the condition holds.
void waitUntil(const std::function<bool()>& condition);

}  // namespace vinculum::ui
