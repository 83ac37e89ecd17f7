#pragma once

#include <memory>
#include <string>

#include "mechanics/drawing/drawing.h"

class QImage;

/// The files that VTK writes. Each function throws Error(Failure::File) when it cannot.
namespace vinculum::ui {

/// A drawing's solids, surfaces and trails as one .vtp file, with the point data "colour" and "shape".
class PolyDataFiles {
public:
  PolyDataFiles();
  ~PolyDataFiles();
  std::string text(const Drawing& drawing);

private:
  std::unique_ptr<class Meshes> meshes_;
};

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
