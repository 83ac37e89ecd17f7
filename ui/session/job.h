#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/error.h"

namespace vinculum::ui {

/// What a job and the window know of each other.
struct Progress {
  std::string label;  // empty for work that the user need not see
  std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();
  std::atomic<double> share = -1;  // from 0 to 1; negative while unknown
  std::atomic<bool> cancelled = false;
  std::function<void()> onCancelledByUser;  // for the GUI thread only
};

/// Work on another thread. Starting again, or destroying the job, cancels it, and its result is then never
/// used.
class Job {
public:
  /// Returns what to do with its result on the GUI thread.
  using Work = std::function<std::function<void()>(Progress&)>;

  Job() = default;
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { cancel(); }

  /// A cancellation by the user reaches `onFailure` as Failure::Interrupted.
  void start(std::string label, Work work, std::function<void(const Error&)> onFailure);
  void cancel();
  bool running() const { return progress_ && !progress_->cancelled; }

  /// The oldest that has a label and is under way, or null.
  static std::shared_ptr<Progress> oldest();
  /// Runs anything on the same threads.
  static void detach(std::function<void()> work);
  /// False if some thread is still busy after that long.
  static bool waitForAll(int milliseconds);

private:
  std::shared_ptr<Progress> progress_;
};

/// The exception being handled, as a message for the user.
Error currentError();

}  // namespace vinculum::ui
