#pragma once

#include <memory>
#include <string>

#include "mechanics/drawing/drawing.h"

namespace vinculum::ui {

/// A drawing's solids, surfaces and trails as one .vtp file, with the point data "colour" and "shape".
class PolyDataFiles {
public:
  PolyDataFiles();
  ~PolyDataFiles();
  /// Throws Error(Failure::File).
  std::string text(const Drawing& drawing);

private:
  std::unique_ptr<class Meshes> meshes_;
};

}  // namespace vinculum::ui
