#include "app/terminal.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>

#include "core/text.h"
#include "mechanics/io/output_file.h"

namespace vinculum::app {
namespace {

std::atomic<std::size_t> shownWidth = 0;

// Overwrites the line of progress; an empty one clears it.
void show(const std::string& line) {
  const std::size_t before = shownWidth.exchange(line.size());
  if (before == 0 && line.empty()) return;
  std::fputs(fmt::format("\r{:<{}}\r", line, before).c_str(), stderr);
}

std::string duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.3g} h", seconds / 3600);
}

// A scene's text must not steer the terminal.
std::string withoutControls(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t character = nextCharacter(text, at);
    const bool control = (character < ' ' && character != '\n' && character != '\t') ||
                         (character >= 0x7F && character < 0xA0);
    appendCharacter(plain, control || character == notUtf8 ? U'\uFFFD' : character);
  }
  return plain;
}

}  // namespace

void print(std::string_view text) {
  OutputFile("-").write(withoutControls(text));
}

void tell(std::string_view message) {
  show("");
  std::fputs((withoutControls(message) + '\n').c_str(), stderr);
}

void warn(const std::vector<std::string>& sentences) {
  for (const std::string& sentence : sentences) tell("warning: " + sentence);
}

Progress::Progress(bool wanted) : visible_(wanted && isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  show("");
}

bool Progress::isDue() {
  if (!visible_ || Clock::now() < due_) return false;
  due_ = Clock::now() + std::chrono::milliseconds(100);
  return true;
}

bool Progress::operator()(double fraction) {
  if (fraction > 0 && isDue()) {
    constexpr int width = 30;
    fraction = std::min(fraction, 1.0);
    const double spent = std::chrono::duration<double>(Clock::now() - began_).count();
    show(fmt::format("[{:<{}}] {:3.0f}%  {} left", std::string(static_cast<int>(fraction * width), '#'),
                     width, 100 * fraction, duration(spent * (1 - fraction) / fraction)));
  }
  return !interrupted();
}

bool Progress::operator()(std::string_view activity) {
  if (isDue()) show(withoutControls(activity.substr(0, 75)));
  return !interrupted();
}

}  // namespace vinculum::app
