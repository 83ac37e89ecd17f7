#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "mechanics/io/file_lock.h"
#include "mechanics/io/output_file.h"

namespace vinculum::app {

/// A table that a later call can go on with, even after a kill. Beside its partial file lies PARTIAL.key,
/// which says what work the rows belong to, and is locked for as long as that work goes on.
class ResumableFile {
public:
  /// If it `resumes`, it looks for the longest partial file of the same work. It then refuses if all partial
  /// files are of other work, or if one is still being written.
  ResumableFile(const std::string& path, std::string_view work, bool resumes);
  ResumableFile(const ResumableFile&) = delete;
  ResumableFile& operator=(const ResumableFile&) = delete;
  ~ResumableFile();

  /// Takes over the whole lines of that file, if there is one, and shows each to `onLine`.
  void resume(const std::function<void(std::string_view line)>& onLine);

  OutputFile& file() { return file_; }

private:
  OutputFile file_;
  std::string partial_, earlier_;
  std::optional<FileLock> writing_;
};

}  // namespace vinculum::app
