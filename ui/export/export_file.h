#pragma once

#include <string>

#include "mechanics/io/output_file.h"

class QImage;

namespace vinculum::ui {

/// In lower case, without its dot.
std::string endingOf(const std::string& path);

/// An OutputFile for a result that is worth having even if the run failed on the way.
class ExportFile : public OutputFile {
public:
  explicit ExportFile(const std::string& path) : OutputFile(path), path_(path) {}

  /// Where `finish` leaves it: an incomplete result never replaces a file, but stays beside it.
  std::string place(bool complete) const;
  /// Returns that place.
  std::string finish(bool complete);

private:
  std::string path_;
};

bool isPicture(const std::string& path);
/// By its ending, as PNG or JPEG. Returns its place; throws Error.
std::string savePicture(const QImage& picture, const std::string& path, bool complete = true);

}  // namespace vinculum::ui
