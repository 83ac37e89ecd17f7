#include "mechanics/document/document.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "core/text.h"
#include "mechanics/document/built_in_files.h"
#include "mechanics/io/encoding.h"

namespace vinculum {
namespace {

constexpr std::size_t largestFile = 8 << 20;

// Stops just past the limit, so that an endless stream is refused too.
std::string readAll(std::FILE* file, const std::string& name) {
  std::string bytes;
  char block[1 << 16];
  while (const std::size_t count = std::fread(block, 1, sizeof block, file)) {
    bytes.append(block, count);
    if (bytes.size() > largestFile) {
      throw Error(Failure::Input, fmt::format("{} is larger than the limit of {} MB for a scene",
                                              inQuotes(name), largestFile >> 20U));
    }
  }
  if (std::ferror(file) != 0) {
    throw Error(Failure::File, fmt::format("cannot read '{}': {}", name, std::strerror(errno)));
  }
  return bytes;
}

Document readFile(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw Error(Failure::File, fmt::format("cannot read '{}': {}", path, std::strerror(errno)));
  return {path, std::filesystem::path(path).parent_path().string(), decodeText(readAll(file.get(), path))};
}

const BuiltInFile* findBuiltIn(std::string_view fileName) {
  for (const BuiltInFile& file : builtInFiles()) {
    if (file.name == fileName) return &file;
  }
  return nullptr;
}

const BuiltInFile* findBuiltInScene(std::string_view typed) {
  std::string name = lowerCase(typed);
  std::replace(name.begin(), name.end(), '_', '-');
  const BuiltInFile* yaml = findBuiltIn(name + ".yaml");
  return yaml != nullptr ? yaml : findBuiltIn(name + ".urdf");
}

std::string_view lineOf(std::string_view text, int line) {
  for (; line > 1; --line) {
    const std::size_t end = text.find('\n');
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return text.substr(0, text.find('\n'));
}

}  // namespace

Document readDocument(const std::string& scene) {
  if (scene == "-") return {"<stdin>", "", decodeText(readAll(stdin, "<stdin>"))};
  std::error_code ignored;
  const auto status = std::filesystem::status(scene, ignored);
  if (std::filesystem::exists(status) && !std::filesystem::is_directory(status)) return readFile(scene);
  if (findBuiltInScene(scene) == nullptr &&
      (std::filesystem::exists(status) || scene.find_first_of("/.") != std::string::npos))
    return readFile(scene);
  return readBuiltInScene(scene);
}

Document readBuiltInScene(const std::string& name) {
  if (const BuiltInFile* file = findBuiltInScene(name)) return {name, "", std::string(file->text), {}, true};
  const std::vector<std::string> names = builtInSceneNames();
  const std::string nearest = suggestion(name, {names.begin(), names.end()});
  throw Error(Failure::File, "there is no file or built-in scene " + inQuotes(name) +
                                 (nearest.empty() ? "; 'vinculum list' shows the built-in ones" : nearest));
}

Document readCompanion(const Document& scene, const Node& fileName) {
  if (!fileName.isScalar()) fileName.refuse("expected the name of a file");
  const std::string path = (std::filesystem::path(scene.directory) / fileName.text).string();
  std::error_code fault;
  const bool regular = std::filesystem::is_regular_file(path, fault);
  // A copy of a built-in scene still finds the built-in file that it names.
  if (const BuiltInFile* file = findBuiltIn(fileName.text); file != nullptr && (scene.builtIn || !regular)) {
    return {fileName.text, "", std::string(file->text), {}, true};
  }
  if (!regular) {
    throw Error(
        Failure::File,
        fmt::format("cannot read {}: {}", inQuotes(path), fault ? fault.message() : "not a regular file"),
        fileName.location);
  }
  return readFile(path);
}

bool isUrdf(std::string_view text) {
  return trimmed(text).starts_with('<');
}

std::string describe(const Error& error, const Document& document) {
  const Location where = error.location();
  if (where.line == 0) return error.what();
  constexpr int before = 70, width = 110;
  const int first = std::max(1, where.column - before);
  const std::string_view line = lineOf(document.text, where.line);
  std::string shown;
  std::size_t at = 0;
  for (int column = 1; at < line.size() && column < first + width; ++column) {
    const char32_t character = nextCharacter(line, at);
    if (column >= first) appendCharacter(shown, character < ' ' || character == notUtf8 ? U' ' : character);
  }
  const std::string margin = first > 1 ? "  ..." : "  ";
  return fmt::format("{}:{}:{}: {}\n{}{}{}\n{}^", document.name, where.line, where.column, error.what(),
                     margin, shown, at < line.size() ? "..." : "",
                     std::string(margin.size() + std::max(0, where.column - first), ' '));
}

std::vector<std::string> builtInSceneNames() {
  std::vector<std::string> names;
  for (const BuiltInFile& file : builtInFiles())
    names.emplace_back(file.name.substr(0, file.name.rfind('.')));
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

}  // namespace vinculum
