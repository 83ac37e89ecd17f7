#include "ui/export/export_file.h"

#include <QBuffer>
#include <QImage>

#include <filesystem>

#include "core/text.h"

namespace vinculum::ui {

std::string endingOf(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  return dot != std::string::npos && path[dot] == '.' ? lowerCase(path.substr(dot + 1)) : "";
}

std::string ExportFile::place(bool complete) const {
  std::error_code ignored;
  return complete || !std::filesystem::is_regular_file(path_, ignored) ? path_ : partialPath();
}

std::string ExportFile::finish(bool complete) {
  if (place(complete) != path_) return keep();
  commit();
  return path_;
}

bool isPicture(const std::string& path) {
  const std::string ending = endingOf(path);
  return ending == "png" || ending == "jpg" || ending == "jpeg";
}

std::string savePicture(const QImage& picture, const std::string& path, bool complete) {
  QBuffer buffer;
  if (!isPicture(path) || !picture.save(&buffer, endingOf(path).c_str()))
    throw Error(Failure::Input, "a picture's file must end in .png or .jpg");
  ExportFile file(path);
  file.write({buffer.data().constData(), static_cast<std::size_t>(buffer.size())});
  return file.finish(complete);
}

}  // namespace vinculum::ui
