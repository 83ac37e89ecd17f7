#include "ui/viewport/mesh_file.h"

#include <vtkCellArray.h>
#include <vtkOBJReader.h>
#include <vtkSTLReader.h>

#include <filesystem>
#include <fstream>

#include "core/text.h"
#include "mechanics/drawing/ply.h"
#include "ui/viewport/meshes.h"

namespace vinculum::ui {
namespace {

template <class Reader>
Mesh readWith(const std::string& file) {
  silenceVtk();
  vtkNew<Reader> reader;
  reader->SetFileName(file.c_str());
  try {
    reader->Update();
  } catch (const std::bad_alloc&) {
    return {};  // a damaged STL file claims billions of triangles
  }
  vtkPolyData* data = reader->GetOutput();
  Mesh mesh;
  for (vtkIdType i = 0; i < data->GetNumberOfPoints(); ++i) {
    const double* point = data->GetPoint(i);
    mesh.points.push_back({point[0], point[1], point[2]});
  }
  vtkIdType count = 0;
  const vtkIdType* corners = nullptr;
  for (data->GetPolys()->InitTraversal(); data->GetPolys()->GetNextCell(count, corners) != 0;)
    mesh.addPolygon(std::vector<int>(corners, corners + count));
  mesh.finish();
  return mesh;
}

}  // namespace

std::shared_ptr<const Mesh> readMesh(const std::string& file) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) return nullptr;
  const std::string ending = lowerCase(std::filesystem::path(file).extension().string());
  Mesh mesh;
  if (ending == ".stl") mesh = readWith<vtkSTLReader>(file);
  if (ending == ".obj") mesh = readWith<vtkOBJReader>(file);
  if (ending == ".ply") {
    std::ifstream stream(file, std::ios::binary);
    mesh = readPly(stream);
  }
  return mesh.triangles.empty() ? nullptr : std::make_shared<const Mesh>(std::move(mesh));
}

}  // namespace vinculum::ui
