#pragma once

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <map>
#include <tuple>

#include "mechanics/drawing/drawing.h"

namespace vinculum::ui {

using PolyData = vtkSmartPointer<vtkPolyData>;

/// The surfaces of a Drawing's solids, each made or read once.
class Meshes {
public:
  /// With normals. A file that cannot be read gives a small box.
  vtkPolyData* of(const Drawing::Solid& solid, bool coarse);

private:
  std::map<std::tuple<Drawing::Form, bool, std::string>, PolyData> known_;
};

/// These have their colours as point data, called "colour".
PolyData surfaceOf(const std::vector<const Drawing::Sheet*>& sheets);
PolyData linesOf(const std::vector<Drawing::Line>& lines);

}  // namespace vinculum::ui
