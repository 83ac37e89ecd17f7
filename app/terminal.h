#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "app/interrupt.h"

namespace vinculum::app {

/// Writes to standard output. Throws as OutputFile does.
void print(std::string_view text);
/// Writes a line to standard error.
void tell(std::string_view message);
void warn(const std::vector<std::string>& sentences);

/// A bar on standard error, if that is a terminal and the work takes long enough.
class Progress {
public:
  explicit Progress(bool wanted = true);
  ~Progress();

  /// Cheap enough to call often, from one thread at a time. False once the user has interrupted.
  bool operator()(double fraction);
  /// The same for work of unknown length.
  bool operator()(std::string_view activity);

private:
  using Clock = std::chrono::steady_clock;

  bool isDue();

  bool visible_;
  Clock::time_point began_ = Clock::now(), due_ = began_ + std::chrono::milliseconds(500);
};

}  // namespace vinculum::app
