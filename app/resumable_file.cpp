#include "app/resumable_file.h"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

namespace vinculum::app {
namespace {

namespace fs = std::filesystem;

constexpr const char* keySuffix = ".key";

/// FNV-1a, which unlike std::hash is the same on every machine of a cluster.
std::string digest(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

}  // namespace

ResumableFile::ResumableFile(const std::string& path, std::string_view work)
    : key_(digest(work)), file_(path), partial_(file_.partialPath()) {
  if (!partial_.empty() && !(std::ofstream(partial_ + keySuffix) << key_ << '\n' << std::flush)) {
    throw Error(Failure::File, fmt::format("cannot write '{}{}'", partial_, keySuffix));
  }
}

ResumableFile::~ResumableFile() {
  std::error_code ignored;
  const bool kept = file_.partialPath().empty() && fs::exists(partial_, ignored);
  if (!partial_.empty() && !kept) fs::remove(partial_ + keySuffix, ignored);
}

void ResumableFile::resume(const std::function<void(std::string_view line)>& onLine) {
  if (partial_.empty()) throw Error(Failure::Input, "--resume needs -o with the file that was being written");
  const fs::path own(partial_);
  const std::string name = own.filename().string(),
                    prefix = name.substr(0, name.rfind(".partial")) + ".partial";
  fs::path longest, foreign;
  std::error_code ignored;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(own.has_parent_path() ? own.parent_path() : ".", ignored)) {
    const fs::path& candidate = entry.path();
    std::string key;
    if (!candidate.filename().string().starts_with(prefix) || candidate.filename() == name ||
        !(std::ifstream(candidate.string() + keySuffix) >> key)) {
      continue;
    }
    if (key != key_) {
      foreign = candidate;
    } else if (longest.empty() || fs::file_size(candidate, ignored) > fs::file_size(longest, ignored)) {
      longest = candidate;
    }
  }
  if (longest.empty() && foreign.empty()) return;
  if (longest.empty()) {
    throw Error(Failure::Input,
                fmt::format("'{}' was written with another scene or other options; repeat those, or "
                            "leave out --resume to start afresh",
                            foreign.string()));
  }

  std::ifstream old(longest, std::ios::binary);
  // A last line without its end was cut short.
  for (std::string line; std::getline(old, line) && !old.eof();) {
    onLine(line);
    file_.write(line + '\n');
  }
  if (!old.eof()) throw Error(Failure::File, fmt::format("cannot read '{}'", longest.string()));
  fs::remove(longest, ignored);
  fs::remove(longest.string() + keySuffix, ignored);
}

}  // namespace vinculum::app
