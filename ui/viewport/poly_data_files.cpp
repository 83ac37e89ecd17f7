#include "ui/viewport/poly_data_files.h"

#include <vtkAppendPolyData.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkXMLPolyDataWriter.h>

#include "core/error.h"
#include "ui/viewport/meshes.h"

namespace vinculum::ui {
namespace {

PolyData placed(vtkPolyData* mesh, const Drawing::Solid& solid) {
  vtkNew<vtkPoints> points;
  vtkNew<vtkUnsignedCharArray> colours;
  colours->SetName("colour");
  colours->SetNumberOfComponents(4);
  for (vtkIdType i = 0; i < mesh->GetNumberOfPoints(); ++i) {
    const double* p = mesh->GetPoint(i);
    const Point point = solid.place({p[0], p[1], p[2]});
    if (!isDrawable(point)) return PolyData::New();
    points->InsertNextPoint(point.x, point.y, point.z);
    colours->InsertNextTuple4(solid.colour.red, solid.colour.green, solid.colour.blue, solid.colour.alpha);
  }
  auto data = PolyData::New();
  data->SetPoints(points);
  data->SetPolys(mesh->GetPolys());
  data->GetPointData()->SetScalars(colours);
  return data;
}

}  // namespace

PolyDataFiles::PolyDataFiles() : meshes_(std::make_unique<Meshes>()) {
  silenceVtk();
}

PolyDataFiles::~PolyDataFiles() = default;

std::string PolyDataFiles::text(const Drawing& drawing) {
  vtkNew<vtkAppendPolyData> all;
  const auto add = [&](const PolyData& part, int shape) {
    vtkNew<vtkIntArray> shapes;
    shapes->SetName("shape");
    shapes->SetNumberOfValues(part->GetNumberOfPoints());
    shapes->FillValue(shape);
    part->GetPointData()->AddArray(shapes);
    all->AddInputData(part);
  };
  for (const Drawing::Solid& solid : drawing.solids)
    add(placed(meshes_->of(solid, drawing.solids.size() > 1000), solid), solid.shape);
  for (const Drawing::Sheet& sheet : drawing.sheets) add(surfaceOf({&sheet}), -1);
  add(linesOf(drawing.trails), -1);

  vtkNew<vtkXMLPolyDataWriter> writer;
  writer->SetInputConnection(all->GetOutputPort());
  writer->SetDataModeToBinary();
  writer->WriteToOutputStringOn();
  if (writer->Write() == 0) throw Error(Failure::File, "VTK could not write the geometry");
  return writer->GetOutputString();
}

}  // namespace vinculum::ui
