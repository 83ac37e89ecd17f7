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

fs::path folderOf(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

/// The longest partial file of this work, beside `own`; empty if there is none.
fs::path findEarlier(const fs::path& own, const std::string& ownKey) {
  // They are STEM.partial.EXT, STEM.partial-2.EXT and so on.
  const auto withoutNumber = [](const fs::path& path) {
    std::string name = path.filename().string();
    constexpr std::string_view mark = ".partial";
    if (const std::size_t at = name.rfind(mark); at != std::string::npos)
      name.erase(at + mark.size(),
                 name.find_first_not_of("-0123456789", at + mark.size()) - at - mark.size());
    return name;
  };
  fs::path longest, foreign;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folderOf(own), ignored)) {
    const fs::path candidate = own.parent_path() / entry.path().filename();
    std::string key;
    if (withoutNumber(candidate) != withoutNumber(own) || candidate.filename() == own.filename() ||
        !(std::ifstream(candidate.string() + keySuffix) >> key)) {
      continue;
    }
    if (FileLock(candidate.string() + keySuffix).isHeldElsewhere()) {
      throw Error(
          Failure::File,
          fmt::format(
              "another sweep is still writing '{}'; let it finish or stop it. To share the work, give each "
              "sweep a --shard and a file of its own",
              candidate.string()));
    }
    if (key != ownKey) {
      foreign = candidate;
    } else if (longest.empty() || fs::file_size(candidate, ignored) > fs::file_size(longest, ignored)) {
      longest = candidate;
    }
  }
  if (longest.empty() && !foreign.empty()) {
    throw Error(Failure::Input,
                fmt::format("'{}' was written with another scene or other options; repeat those, or "
                            "leave out --resume to start afresh",
                            foreign.string()));
  }
  return longest;
}

}  // namespace

ResumableFile::ResumableFile(const std::string& path, std::string_view work, bool resumes)
    : file_(path), partial_(file_.partialPath()) {
  if (partial_.empty() && resumes)
    throw Error(Failure::Input, "--resume needs -o with the file that was being written");
  if (partial_.empty()) return;
  // Of two sweeps that start together, one must see the other.
  const FileLock turn(folderOf(partial_).string(), std::chrono::seconds(2));
  const std::string key = digest(work);
  if (resumes) earlier_ = findEarlier(partial_, key).string();
  if (!(std::ofstream(partial_ + keySuffix) << key << '\n' << std::flush))
    throw Error(Failure::File, fmt::format("cannot write '{}{}'", partial_, keySuffix));
  writing_.emplace(partial_ + keySuffix);
}

ResumableFile::~ResumableFile() {
  std::error_code ignored;
  const bool kept = file_.partialPath().empty() && fs::exists(partial_, ignored);
  if (!partial_.empty() && !kept) fs::remove(partial_ + keySuffix, ignored);
}

void ResumableFile::resume(const std::function<void(std::string_view line)>& onLine) {
  if (earlier_.empty()) return;
  std::ifstream old(earlier_, std::ios::binary);
  // A last line without its end was cut short.
  for (std::string line; std::getline(old, line) && !old.eof();) {
    onLine(line);
    file_.write(line + '\n');
  }
  if (!old.eof()) throw Error(Failure::File, fmt::format("cannot read '{}'", earlier_));
  std::error_code ignored;
  fs::remove(earlier_, ignored);
  fs::remove(earlier_ + keySuffix, ignored);
}

}  // namespace vinculum::app
