#pragma once

#include <memory>
#include <string>

class QImage;

namespace vinculum::ui {

/// An Ogg Theora video. Throws Error(Failure::File).
class TheoraFile {
public:
  TheoraFile(const std::string& path, int framesPerSecond);
  ~TheoraFile();

  void add(const QImage& frame);
  void finish();

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace vinculum::ui
