#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/error.h"

namespace vinculum {

/// Whoever read the output has gone, as `head` does. It is no fault.
class ClosedPipe : public Error {
public:
  ClosedPipe() : Error(Failure::File, "the reader of the output has closed it") {}
};

/// A result on its way to a file. It is written beside the file, as NAME.partial.EXT, and takes the file's
/// place only when complete. Throws Error(Failure::File).
class OutputFile {
public:
  /// "-" is standard output. That, a pipe and a device are written directly.
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Removes what was neither committed nor kept.
  ~OutputFile();

  /// If this fails, the file ends with the last whole line that fitted.
  void write(std::string_view bytes);
  void commit();
  /// Leaves an incomplete result where it is and returns that path; empty if there is no such file.
  std::string keep();

  /// From now on, a signal that breaks into the wait for a pipe's reader ends the write with
  /// Error(Failure::Interrupted). A signal handler may call this.
  static void stopWaitingForReaders();

  bool isTerminal() const;
  /// Where the bytes go until the result is complete; empty if they go straight to their place.
  const std::string& partialPath() const { return partial_; }

private:
  void createPartial();
  [[noreturn]] void fail(int code) const;

  std::string name_, target_, partial_;
  int descriptor_ = -1;
  std::int64_t size_ = 0;
  bool readerGivenUp_ = false;
};

/// Whether two paths lead to one regular file, be it there yet or not.
bool isSameFile(const std::string& a, const std::string& b);

}  // namespace vinculum
