#pragma once

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <map>
#include <tuple>

#include "mechanics/drawing/drawing.h"

namespace vinculum::ui {

using PolyData = vtkSmartPointer<vtkPolyData>;

/// Keeps VTK from printing faults that the user is told of in other words.
void silenceVtk();

/// The surfaces of a Drawing's solids, each made once.
class Meshes {
public:
  /// With normals.
  vtkPolyData* of(const Drawing::Solid& solid, bool coarse);
  /// Frees those of files that no scene holds any more. True if there were any.
  bool dropUnused();

private:
  std::map<std::tuple<Drawing::Form, bool, std::shared_ptr<const Mesh>>, PolyData> known_;
};

/// These have their colours as point data, called "colour". A surface lacks the points that are not drawable.
PolyData surfaceOf(const std::vector<const Drawing::Sheet*>& sheets);
PolyData linesOf(const std::vector<Drawing::Line>& lines);

}  // namespace vinculum::ui
