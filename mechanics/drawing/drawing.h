#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mechanics/drawing/mesh.h"

namespace vinculum {

struct Model;
struct Placement;
struct Survey;

struct Colour {
  std::uint8_t red = 0, green = 0, blue = 0, alpha = 255;
};

/// From a at 0 to b at 1.
Colour mixed(Colour a, Colour b, double share);

/// One picture in space, reduced to the few things that a renderer must know.
struct Drawing {
  /// All but a mesh fill the cube of side 1 about the origin, with their axis along z. A tube is a thin
  /// cylinder.
  enum class Form { Sphere, Box, Cylinder, Tube, Cone, Mesh };

  struct Solid {
    Form form;
    Point at, size;
    Turn turn;
    Colour colour;
    int shape = -1;        // in Model::shapes, if it stands for one
    bool marking = false;  // a band or spoke that barely stands out of another solid
    std::shared_ptr<const Mesh> mesh;

    /// Where a point of its form is.
    Point place(Point point) const { return at + turn(scaled(point, size)); }
    /// A mesh as the box that holds it.
    Solid box() const;
  };
  struct Sheet {
    int side;  // the points form a square grid
    std::vector<Point> points;
    Colour colour;
  };
  struct Line {
    std::vector<Point> points;
    std::vector<Colour> colours;  // one for each point
  };
  struct Label {
    Point at;
    std::string text;
    Colour colour;
  };

  std::vector<Solid> solids;
  std::vector<Sheet> sheets;
  std::vector<Line> trails, grid;
  std::vector<Label> labels;

  void addRod(Point from, Point to, double radius, Colour colour, int shape = -1);
  void addSpring(Point from, Point to, double radius, Colour colour, int coils);
  void addArrow(Point from, Point to, double radius, Colour colour);
  /// `colours` follows Model::shapes; a shape whose colour is quite clear is left out.
  void addShapes(const Model& model, const Placement& placement, const Survey& survey,
                 const std::vector<Colour>& colours);
};

}  // namespace vinculum
