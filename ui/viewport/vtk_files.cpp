#include "ui/viewport/vtk_files.h"

#include <vtkAppendPolyData.h>
#include <vtkImageData.h>
#include <vtkIntArray.h>
#include <vtkOggTheoraWriter.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkXMLPolyDataWriter.h>

#include <QImage>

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
    const Point point =
        solid.at + solid.turn({p[0] * solid.size.x, p[1] * solid.size.y, p[2] * solid.size.z});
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

PolyDataFiles::PolyDataFiles() : meshes_(std::make_unique<Meshes>()) {}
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

struct TheoraFile::Implementation {
  vtkNew<vtkImageData> image;
  vtkNew<vtkOggTheoraWriter> writer;
  bool started = false;

  void check() {
    if (writer->GetError() != 0)
      throw Error(Failure::File, "the video could not be written; is the disk full?");
  }
};

TheoraFile::TheoraFile(const std::string& path, int framesPerSecond)
    : implementation_(std::make_unique<Implementation>()) {
  vtkOggTheoraWriter* writer = implementation_->writer;
  writer->SetFileName(path.c_str());
  writer->SetRate(framesPerSecond);
  writer->SubsamplingOn();
  writer->SetInputData(implementation_->image);
}

TheoraFile::~TheoraFile() {
  if (implementation_->started) implementation_->writer->End();
}

void TheoraFile::add(const QImage& frame) {
  auto& [image, writer, started] = *implementation_;
  const QImage rgb = frame.convertToFormat(QImage::Format_RGB888);
  image->SetDimensions(rgb.width(), rgb.height(), 1);
  image->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
  for (int y = 0; y < rgb.height(); ++y)
    std::copy_n(rgb.constScanLine(y), 3 * rgb.width(),
                static_cast<uchar*>(image->GetScalarPointer(0, rgb.height() - 1 - y, 0)));
  image->Modified();
  if (!std::exchange(started, true)) writer->Start();
  writer->Write();
  implementation_->check();
}

void TheoraFile::finish() {
  if (std::exchange(implementation_->started, false)) implementation_->writer->End();
  implementation_->check();
}

}  // namespace vinculum::ui
