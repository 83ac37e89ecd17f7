#include "ui/viewport/meshes.h"

#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkPointData.h>
#include <vtkPolyDataNormals.h>
#include <vtkUnsignedCharArray.h>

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

  void addPoint(Point p) { ids_.push_back(points_->InsertNextPoint(p.x, p.y, p.z)); }
  /// Leaves a hole in a grid.
  void skipPoint() { ids_.push_back(-1); }
  void addNormal(Point n) { normals_->InsertNextTuple3(n.x, n.y, n.z); }
  void addColour(Colour c) { colours_->InsertNextTuple4(c.red, c.green, c.blue, c.alpha); }

  /// Joins the last rows × columns points.
  void addGrid(vtkIdType rows, vtkIdType columns) {
    const vtkIdType first = std::ssize(ids_) - rows * columns;
    for (vtkIdType row = 0; row + 1 < rows; ++row)
      for (vtkIdType column = 0; column + 1 < columns; ++column) {
        const vtkIdType a = first + row * columns + column;
        const std::array corners{ids_[a], ids_[a + 1], ids_[a + columns + 1], ids_[a + columns]};
        if (std::ranges::min(corners) >= 0) faces_->InsertNextCell(4, corners.data());
      }
  }

  void addTriangle(const std::array<int, 3>& corners) {
    faces_->InsertNextCell({corners[0], corners[1], corners[2]});
  }

  /// Joins the last so many points.
  void addLine(vtkIdType points) { lines_->InsertNextCell(points, &ids_[ids_.size() - points]); }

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

  void addCube() {
    const Point axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int k = 0; k < 3; ++k)
      for (const double sign : {-1.0, 1.0}) {
        for (int i = 0; i < 4; ++i) {
          addPoint(0.5 * (sign * axes[k] + (i & 1 ? sign : -sign) * axes[(k + 1) % 3] +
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
  std::vector<vtkIdType> ids_;
  vtkNew<vtkPoints> points_;
  vtkNew<vtkFloatArray> normals_;
  vtkNew<vtkUnsignedCharArray> colours_;
  vtkNew<vtkCellArray> faces_, lines_;
};

PolyData standardMesh(Form form, bool coarse) {
  Builder builder;
  const int sides = coarse || form == Form::Tube ? 8 : form == Form::Cone ? 16 : 48;
  if (form == Form::Box) {
    builder.addCube();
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

PolyData withNormals(const Mesh& mesh) {
  Builder builder;
  for (const Point point : mesh.points) builder.addPoint(point);
  for (const auto& triangle : mesh.triangles) builder.addTriangle(triangle);
  vtkNew<vtkPolyDataNormals> normals;
  normals->SetInputData(builder.finish());
  normals->Update();
  return normals->GetOutput();
}

}  // namespace

void silenceVtk() {
  vtkObject::GlobalWarningDisplayOff();
}

vtkPolyData* Meshes::of(const Drawing::Solid& solid, bool coarse) {
  PolyData& data = known_[{solid.form, coarse && !solid.mesh, solid.mesh}];
  if (!data) data = solid.mesh ? withNormals(*solid.mesh) : standardMesh(solid.form, coarse);
  return data;
}

bool Meshes::dropUnused() {
  return std::erase_if(known_, [](const auto& entry) { return std::get<2>(entry.first).use_count() == 1; }) >
         0;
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
        const Point here = at(row, column);
        if (!isDrawable(here)) {
          builder.skipPoint();
          continue;
        }
        const auto near = [&](int i, int k) { return isDrawable(at(i, k)) ? at(i, k) : here; };
        // At a pole the edge shrinks to a point, so the normal is taken one step inside.
        const int r = std::clamp(row, 1, side - 2), c = std::clamp(column, 1, side - 2);
        builder.addPoint(here);
        builder.addNormal(
            unit(cross(near(r, column + 1) - near(r, column - 1), near(row + 1, c) - near(row - 1, c))));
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
