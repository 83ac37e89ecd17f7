#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "mechanics/io/output_file.h"

namespace vinculum::app {

/// A table that a later call can go on with, even after a kill. Beside its partial file lies PARTIAL.key,
/// which says what work the rows belong to.
class ResumableFile {
public:
  ResumableFile(const std::string& path, std::string_view work);
  ResumableFile(const ResumableFile&) = delete;
  ResumableFile& operator=(const ResumableFile&) = delete;
  ~ResumableFile();

  /// Takes over the whole lines of the longest partial file of the same work, and shows each to `onLine`.
  /// Refuses if all partial files are of other work.
  void resume(const std::function<void(std::string_view line)>& onLine);

  OutputFile& file() { return file_; }

private:
  std::string key_;
  OutputFile file_;
  std::string partial_;
};

}  // namespace vinculum::app
