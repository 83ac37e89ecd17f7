#include "ui/viewport/meshes.h"

#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkOBJReader.h>
#include <vtkPLYReader.h>
#include <vtkPointData.h>
#include <vtkPolyDataNormals.h>
#include <vtkSTLReader.h>
#include <vtkUnsignedCharArray.h>

#include <filesystem>
#include <numbers>

namespace vinculum::ui {
namespace {

using Form = Drawing::Form;
using std::numbers::pi;

class Builder {
public:
  Builder() {
    normals_->SetNumberOfComponents(3);
    normals_->SetName("normal");
    colours_->SetNumberOfComponents(4);
    colours_->SetName("colour");
  }

  vtkIdType count() { return points_->GetNumberOfPoints(); }
  void addPoint(Point p) { points_->InsertNextPoint(p.x, p.y, p.z); }
  void addNormal(Point n) { normals_->InsertNextTuple3(n.x, n.y, n.z); }
  void addColour(Colour c) { colours_->InsertNextTuple4(c.red, c.green, c.blue, c.alpha); }

  /// Joins the last rows × columns points.
  void addGrid(vtkIdType rows, vtkIdType columns) {
    const vtkIdType first = count() - rows * columns;
    for (vtkIdType row = 0; row + 1 < rows; ++row)
      for (vtkIdType column = 0; column + 1 < columns; ++column) {
        const vtkIdType a = first + row * columns + column;
        if (!finite(a) || !finite(a + 1) || !finite(a + columns) || !finite(a + columns + 1)) continue;
        faces_->InsertNextCell({a, a + 1, a + columns + 1, a + columns});
      }
  }

  void addLine(vtkIdType points) {
    lines_->InsertNextCell(static_cast<int>(points));
    for (vtkIdType i = count() - points; i < count(); ++i) lines_->InsertCellPoint(i);
  }

  struct Ring {
    double radius, z, outwards, upwards;  // the last two give the normal
  };
  /// Turns a profile about z.
  void addRings(const std::vector<Ring>& rings, int sides) {
    for (const Ring& ring : rings)
      for (int i = 0; i <= sides; ++i) {
        const Point out{std::cos(2 * pi * i / sides), std::sin(2 * pi * i / sides)};
        addPoint(ring.radius * out + Point{0, 0, ring.z});
        addNormal(unit(ring.outwards * out + Point{0, 0, ring.upwards}));
      }
    addGrid(std::ssize(rings), sides + 1);
  }

  void addBox(double side) {
    const Point axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int k = 0; k < 3; ++k)
      for (const double sign : {-1.0, 1.0}) {
        for (int i = 0; i < 4; ++i) {
          addPoint(side / 2 *
                   (sign * axes[k] + (i & 1 ? sign : -sign) * axes[(k + 1) % 3] +
                    (i & 2 ? 1 : -1) * axes[(k + 2) % 3]));
          addNormal(sign * axes[k]);
        }
        addGrid(2, 2);
      }
  }

  PolyData finish() {
    auto data = PolyData::New();
    data->SetPoints(points_);
    data->SetPolys(faces_);
    data->SetLines(lines_);
    if (normals_->GetNumberOfTuples() > 0) data->GetPointData()->SetNormals(normals_);
    if (colours_->GetNumberOfTuples() > 0) data->GetPointData()->SetScalars(colours_);
    return data;
  }

private:
  bool finite(vtkIdType point) {
    const double* p = points_->GetPoint(point);
    return std::isfinite(p[0] + p[1] + p[2]);
  }

  vtkNew<vtkPoints> points_;
  vtkNew<vtkFloatArray> normals_;
  vtkNew<vtkUnsignedCharArray> colours_;
  vtkNew<vtkCellArray> faces_, lines_;
};

PolyData standardMesh(Form form, bool coarse) {
  Builder builder;
  const int sides = coarse || form == Form::Tube ? 8 : form == Form::Cone ? 16 : 48;
  if (form == Form::Box) {
    builder.addBox(1);
  } else if (form == Form::Sphere) {
    std::vector<Builder::Ring> rings;
    for (int i = 0, count = sides / 2; i <= count; ++i) {
      const double outwards = std::sin(pi * i / count), upwards = -std::cos(pi * i / count);
      rings.push_back({outwards / 2, upwards / 2, outwards, upwards});
    }
    builder.addRings(rings, sides);
  } else if (form == Form::Cone) {
    builder.addRings({{0.5, -0.5, 1, 0.5}, {0, 0.5, 1, 0.5}}, sides);
  } else {
    builder.addRings({{0.5, -0.5, 1, 0}, {0.5, 0.5, 1, 0}}, sides);
  }
  if (form == Form::Cone || form == Form::Cylinder)
    builder.addRings({{0, -0.5, 0, -1}, {0.5, -0.5, 0, -1}}, sides);
  if (form == Form::Cylinder) builder.addRings({{0.5, 0.5, 0, 1}, {0, 0.5, 0, 1}}, sides);
  return builder.finish();
}

template <class Reader>
PolyData readWith(const std::string& file) {
  vtkNew<Reader> reader;
  reader->SetFileName(file.c_str());
  reader->Update();
  if (reader->GetOutput()->GetNumberOfPolys() == 0) return nullptr;
  vtkNew<vtkPolyDataNormals> normals;
  normals->SetInputData(reader->GetOutput());
  normals->Update();
  return normals->GetOutput();
}

PolyData meshFromFile(const std::string& file) {
  std::string ending = std::filesystem::path(file).extension().string();
  for (char& letter : ending) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  PolyData data;
  if (std::error_code ignored; std::filesystem::is_regular_file(file, ignored)) {
    if (ending == ".stl") data = readWith<vtkSTLReader>(file);
    if (ending == ".obj") data = readWith<vtkOBJReader>(file);
    if (ending == ".ply") data = readWith<vtkPLYReader>(file);
  }
  if (data) return data;
  Builder builder;
  builder.addBox(0.05);
  return builder.finish();
}

}  // namespace

vtkPolyData* Meshes::of(const Drawing::Solid& solid, bool coarse) {
  const bool isFile = solid.form == Form::Mesh;
  PolyData& data = known_[{solid.form, coarse && !isFile, solid.file}];
  if (!data) data = isFile ? meshFromFile(solid.file) : standardMesh(solid.form, coarse);
  return data;
}

PolyData surfaceOf(const std::vector<const Drawing::Sheet*>& sheets) {
  Builder builder;
  for (const Drawing::Sheet* sheet : sheets) {
    const int side = sheet->side;
    const auto at = [&](int row, int column) {
      return sheet->points[std::clamp(row, 0, side - 1) * side + std::clamp(column, 0, side - 1)];
    };
    for (int row = 0; row < side; ++row)
      for (int column = 0; column < side; ++column) {
        // At a pole the edge shrinks to a point, so the normal is taken one step inside.
        const int r = std::clamp(row, 1, side - 2), c = std::clamp(column, 1, side - 2);
        builder.addPoint(at(row, column));
        builder.addNormal(
            unit(cross(at(r, column + 1) - at(r, column - 1), at(row + 1, c) - at(row - 1, c))));
        builder.addColour(sheet->colour);
      }
    builder.addGrid(side, side);
  }
  return builder.finish();
}

PolyData linesOf(const std::vector<Drawing::Line>& lines) {
  Builder builder;
  for (const Drawing::Line& line : lines) {
    if (line.points.size() < 2) continue;
    for (const Point point : line.points) builder.addPoint(point);
    for (const Colour colour : line.colours) builder.addColour(colour);
    builder.addLine(std::ssize(line.points));
  }
  return builder.finish();
}

}  // namespace vinculum::ui
