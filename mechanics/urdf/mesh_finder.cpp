#include "mechanics/urdf/mesh_finder.h"

#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "core/text.h"

namespace vinculum::bodies {
namespace {

namespace fs = std::filesystem;

/// With Windows' separators and a URL's %20 made plain.
std::string asPlainPath(const std::string& reference) {
  std::string plain;
  for (std::size_t at = 0; at < reference.size(); ++at) {
    unsigned byte = 0;
    const char* digits = &reference[at + 1];
    if (reference[at] == '%' && at + 2 < reference.size() &&
        std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2 && byte != 0) {
      plain += static_cast<char>(byte);
      at += 2;
    } else {
      plain += reference[at] == '\\' ? '/' : reference[at];
    }
  }
  return plain;
}

std::vector<fs::path> placesFor(const std::string& reference, const fs::path& here) {
  const std::size_t scheme = reference.find("://");
  const fs::path path = scheme == std::string::npos ? reference : reference.substr(scheme + 3);
  std::vector<fs::path> places{here / path};
  if (scheme == std::string::npos || !path.is_relative() || path.empty()) return places;
  const fs::path inPackage = path.lexically_relative(*path.begin());
  for (fs::path folder = here.lexically_normal(); folder.has_relative_path(); folder = folder.parent_path()) {
    places.insert(places.end(), {folder / inPackage, folder / path});
  }
  const char* packages = std::getenv("ROS_PACKAGE_PATH");
  std::istringstream folders(packages != nullptr ? packages : "");
  std::error_code ignored;
  for (std::string folder; std::getline(folders, folder, ':');)
    places.push_back(fs::absolute(folder / path, ignored));
  return places;
}

std::string drawableFile(const std::string& reference, const fs::path& here) {
  std::error_code ignored;
  for (fs::path place : placesFor(reference, here)) {
    const std::string given = lowerCase(place.extension().string());
    if ((given == ".stl" || given == ".obj" || given == ".ply") && fs::is_regular_file(place, ignored))
      return place.string();
    for (const char* extension : {".stl", ".STL", ".obj", ".OBJ"}) {
      if (fs::is_regular_file(place.replace_extension(extension), ignored)) return place.string();
    }
  }
  return {};
}

}  // namespace

MeshFinder::MeshFinder(const std::string& directory) {
  std::error_code ignored;
  directory_ = (directory.empty() ? fs::current_path(ignored) : fs::absolute(directory, ignored)).string();
}

const std::string& MeshFinder::find(const std::string& reference) {
  const auto [entry, isNew] = files_.try_emplace(reference);
  std::string& file = entry->second;
  if (isNew) file = drawableFile(reference, directory_);
  if (isNew && file.empty()) file = drawableFile(asPlainPath(std::string(trimmed(reference))), directory_);
  return file;
}

void MeshFinder::warn(std::vector<std::string>& warnings) const {
  std::vector<std::string_view> missing;
  for (const auto& [reference, file] : files_) {
    if (file.empty()) missing.emplace_back(reference);
  }
  if (missing.empty()) return;
  warnings.push_back("no STL or OBJ file was found for " + listed(missing) +
                     "; that changes the picture, not the motion");
}

}  // namespace vinculum::bodies
