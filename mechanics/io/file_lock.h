#pragma once

#include <chrono>
#include <string>

namespace vinculum {

/// An advisory lock on a file or folder, which ends with this object or with the process, however that dies.
class FileLock {
public:
  explicit FileLock(const std::string& path, std::chrono::milliseconds patience = {});
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  /// Never true on a file system that has no locks.
  bool isHeldElsewhere() const { return heldElsewhere_; }

private:
  int descriptor_;
  bool heldElsewhere_ = false;
};

}  // namespace vinculum
