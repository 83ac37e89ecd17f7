#include "mechanics/io/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

namespace vinculum {
namespace {

namespace fs = std::filesystem;

std::atomic<bool> waitsForReaders = true;

// The file that a link leads to is replaced, and the link stays, even if it leads nowhere yet.
fs::path followLinks(fs::path path) {
  std::error_code fault;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, fault); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, fault);
  }
  return path;
}

bool isOpenAs(int descriptor, const struct stat& file) {
  struct stat open {};
  return fstat(descriptor, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino;
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : "'" + path + "'") {
  struct stat existing {};
  const bool exists = path != "-" && stat(path.c_str(), &existing) == 0;
  if (path == "-" || (exists && isOpenAs(STDOUT_FILENO, existing))) {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (exists && isOpenAs(STDERR_FILENO, existing)) {
    descriptor_ = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (exists && !S_ISREG(existing.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (exists ? access(path.c_str(), W_OK) != 0 : errno != ENOENT || path.empty()) fail(errno);
    target_ = followLinks(path).string();
    createPartial();
    if (exists) fchmod(descriptor_, existing.st_mode & 0777U);
  }
  if (descriptor_ < 0) fail(errno);
}

// An earlier partial result is as precious as any other file, so the name is always a new one.
void OutputFile::createPartial() {
  const fs::path target(target_);
  std::string stem = target.stem().string();
  if (stem.size() > 200) stem = "vinculum";
  for (int attempt = 1; descriptor_ < 0; ++attempt) {
    const std::string number = attempt == 1 ? "" : fmt::format("-{}", attempt);
    const fs::path path = target.parent_path() / (stem + ".partial" + number + target.extension().string());
    descriptor_ = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail(errno);
    if (descriptor_ >= 0) partial_ = path.string();
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!partial_.empty()) unlink(partial_.c_str());
}

void OutputFile::stopWaitingForReaders() {
  waitsForReaders = false;
}

void OutputFile::write(std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size() && !readerGivenUp_;) {
    const ssize_t count = ::write(descriptor_, bytes.data() + done, bytes.size() - done);
    int code = errno;
    if (count < 0 && code == EAGAIN) {
      pollfd ready{descriptor_, POLLOUT, 0};
      if (poll(&ready, 1, -1) >= 0) continue;
      code = errno;
    }
    if (count >= 0) {
      done += count;
    } else if (code == EINTR && !waitsForReaders) {
      readerGivenUp_ = true;
      throw Error(Failure::Interrupted, fmt::format("interrupted while waiting for the reader of {}", name_));
    } else if (code == EPIPE) {
      throw ClosedPipe();
    } else if (code != EINTR) {
      size_ += static_cast<std::int64_t>(bytes.substr(0, done).rfind('\n') + 1);
      if (!partial_.empty() && ftruncate(descriptor_, size_) != 0) fail(errno);
      fail(code);
    }
  }
  size_ += static_cast<std::int64_t>(bytes.size());
}

void OutputFile::commit() {
  if (close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  if (!partial_.empty() && rename(partial_.c_str(), target_.c_str()) != 0) fail(errno);
  partial_.clear();
}

std::string OutputFile::keep() {
  return size_ > 0 ? std::exchange(partial_, {}) : std::string();
}

bool OutputFile::isTerminal() const {
  return isatty(descriptor_) != 0;
}

void OutputFile::fail(int code) const {
  throw Error(Failure::File, fmt::format("cannot write {}: {}", name_, std::strerror(code)));
}

bool isSameFile(const std::string& a, const std::string& b) {
  std::error_code fault;
  if (fs::exists(a, fault)) return fs::is_regular_file(a, fault) && fs::equivalent(a, b, fault);
  const fs::path first = fs::weakly_canonical(fs::absolute(followLinks(a), fault), fault);
  return !first.empty() && first == fs::weakly_canonical(fs::absolute(followLinks(b), fault), fault);
}

}  // namespace vinculum
