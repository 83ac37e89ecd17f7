#include "ui/viewport/sketch.h"

#include <QPainter>

#include <numbers>

namespace vinculum::ui {
namespace {

using Form = Drawing::Form;

constexpr std::size_t mostSketchedTriangles = 20'000;

QColor toColor(Colour colour, double light = 1) {
  const auto lit = [&](int part) { return std::min(255, static_cast<int>(part * light)); };
  return {lit(colour.red), lit(colour.green), lit(colour.blue), colour.alpha};
}

class Sketcher {
public:
  Sketcher(QImage& image, const Camera& camera, double lineWidth)
      : painter_(&image),
        camera_(camera),
        size_(image.size()),
        lineWidth_(lineWidth),
        lamp_(unit(-0.4 * camera.right() + 0.8 * camera.top() + 0.8 * camera.from)) {
    painter_.setRenderHint(QPainter::Antialiasing);
  }

  void draw(const Drawing& drawing) {
    for (const Drawing::Line& line : drawing.grid) drawLine(line, lineWidth_);
    for (const Drawing::Sheet& sheet : drawing.sheets) drawSheet(sheet);
    // A floor or table lies between what is under it and what is on it, wherever its middle is.
    std::vector<const Drawing::Solid*> floors, others;
    for (const Drawing::Solid& solid : drawing.solids) {
      if (solid.marking) continue;
      const bool isFloor = !solid.mesh && std::min(solid.size.x, solid.size.y) > 0.7 * camera_.reach &&
                           solid.size.z < 0.1 * solid.size.x;
      (isFloor ? floors : others).push_back(&solid);
    }
    const auto onTop = std::stable_partition(others.begin(), others.end(), [&](const Drawing::Solid* solid) {
      if (floors.empty()) return false;
      const Point normal = floors[0]->turn({0, 0, 1});
      return dot(solid->at - floors[0]->at, normal) * dot(camera_.from, normal) < 0;
    });
    drawSolids({others.begin(), onTop});
    drawSolids(floors);
    for (const Drawing::Line& line : drawing.trails) drawLine(line, 1.6 * lineWidth_);
    drawSolids({onTop, others.end()});
  }

private:
  QPointF place(Point point) const {
    const QPointF pixel = camera_.project(point, size_);
    constexpr double limit = 3e4;
    return {std::clamp(pixel.x(), -limit, limit), std::clamp(pixel.y(), -limit, limit)};
  }

  void drawLine(const Drawing::Line& line, double width) {
    constexpr std::size_t run = 8;
    for (std::size_t first = 0; first + 1 < line.points.size(); first += run) {
      QPolygonF piece;
      for (std::size_t i = first; i <= first + run && i < line.points.size(); ++i)
        piece << place(line.points[i]);
      painter_.setPen(
          QPen(toColor(line.colours[first + piece.size() / 2]), width, Qt::SolidLine, Qt::FlatCap));
      painter_.drawPolyline(piece);
    }
  }

  /// Corners run anticlockwise, seen from outside.
  void drawFace(const std::vector<Point>& corners, Colour colour, bool bothSides) {
    const std::size_t n = corners.size();
    Point normal = unit(cross(corners[n / 2] - corners[0], corners[3 * n / 4] - corners[n / 4]));
    if (!isDrawable(normal)) return;
    if (dot(normal, camera_.sightTo(corners[0])) > 0) {
      if (!bothSides) return;
      normal = -1 * normal;
    }
    QPolygonF polygon;
    for (const Point corner : corners) polygon << place(corner);
    const QColor shade = toColor(colour, 0.62 + 0.48 * std::max(0.0, dot(normal, lamp_)));
    // An outline hides the seams between opaque faces; clear ones must meet exactly.
    painter_.setRenderHint(QPainter::Antialiasing, colour.alpha == 255 || !bothSides);
    painter_.setPen(colour.alpha == 255 ? QPen(shade, 0.7) : QPen(Qt::NoPen));
    painter_.setBrush(shade);
    painter_.drawPolygon(polygon);
    painter_.setRenderHint(QPainter::Antialiasing);
  }

  void drawSheet(const Drawing::Sheet& sheet) {
    const std::vector<Point>& p = sheet.points;
    for (int row = 0; row + 1 < sheet.side; ++row)
      for (int i = row * sheet.side; i < (row + 1) * sheet.side - 1; ++i)
        drawFace({p[i], p[i + 1], p[i + sheet.side + 1], p[i + sheet.side]}, sheet.colour, true);
  }

  void drawSolids(std::vector<const Drawing::Solid*> solids) {
    std::ranges::stable_sort(solids, {}, [&](const Drawing::Solid* solid) {
      return dot(solid->at, camera_.from) + (solid->form == Form::Sphere ? 2 * solid->size.x : 0);
    });
    for (const Drawing::Solid* solid : solids) {
      const double width = solid->size.x / camera_.pixelAt(solid->at, size_);
      if (solid->form == Form::Sphere)
        drawEllipsoid(*solid);
      else if (solid->form == Form::Tube || (solid->form == Form::Cylinder && width < 5))
        drawStroke(*solid, width);
      else if (solid->mesh)
        drawMesh(*solid);
      else
        drawPrism(*solid);
    }
  }

  void drawMesh(const Drawing::Solid& solid) {
    const Mesh& mesh = *solid.mesh;
    if (mesh.triangles.size() > mostSketchedTriangles) return drawPrism(solid.box());
    std::vector<std::vector<Point>> faces;
    faces.reserve(mesh.triangles.size());
    for (const auto& [a, b, c] : mesh.triangles)
      faces.push_back(
          {solid.place(mesh.points[a]), solid.place(mesh.points[b]), solid.place(mesh.points[c])});
    std::ranges::sort(faces, {},
                      [&](const auto& face) { return dot(face[0] + face[1] + face[2], camera_.from); });
    for (const std::vector<Point>& face : faces) drawFace(face, solid.colour, true);
  }

  void drawStroke(const Drawing::Solid& solid, double width) {
    const Point half = solid.turn({0, 0, solid.size.z / 2});
    painter_.setPen(
        QPen(toColor(solid.colour, 0.95), std::max(width, lineWidth_), Qt::SolidLine, Qt::FlatCap));
    painter_.drawLine(place(solid.at - half), place(solid.at + half));
  }

  void drawPrism(const Drawing::Solid& solid) {
    const int sides = solid.form == Form::Box ? 4 : 28;
    const double radius = solid.form == Form::Box ? std::sqrt(0.5) : 0.5;
    std::vector<Point> low, high;
    for (int i = 0; i < sides; ++i) {
      const double angle = std::numbers::pi * (2 * i + 1) / sides;
      const Point rim{radius * solid.size.x * std::cos(angle), radius * solid.size.y * std::sin(angle)};
      const Point half{0, 0, solid.size.z / 2};
      low.push_back(solid.at + solid.turn(rim - half));
      high.push_back(solid.at + solid.turn((solid.form == Form::Cone ? Point{} : rim) + half));
    }
    for (int i = 0; i < sides; ++i)
      drawFace({low[i], low[(i + 1) % sides], high[(i + 1) % sides], high[i]}, solid.colour, false);
    std::ranges::reverse(low);
    drawFace(low, solid.colour, false);
    if (solid.form != Form::Cone) drawFace(high, solid.colour, false);
  }

  /// Its outline is the unit circle under the Cholesky factor of A A', where A holds its half axes on the
  /// screen.
  void drawEllipsoid(const Drawing::Solid& solid) {
    const QPointF centre = place(solid.at);
    double xx = 0, xy = 0, yy = 0;
    for (const Point axis :
         {Point{solid.size.x / 2}, Point{0, solid.size.y / 2}, Point{0, 0, solid.size.z / 2}}) {
      const QPointF a = place(solid.at + solid.turn(axis)) - centre;
      xx += a.x() * a.x();
      xy += a.x() * a.y();
      yy += a.y() * a.y();
    }
    if (!(xx > 0)) return;
    QRadialGradient shading({-0.35, -0.45}, 1.45);
    shading.setColorAt(0, toColor(mixed(solid.colour, {255, 255, 255, solid.colour.alpha}, 0.5)));
    shading.setColorAt(0.4, toColor(solid.colour));
    shading.setColorAt(1, toColor(solid.colour, 0.6));
    painter_.setTransform(QTransform(std::sqrt(xx), xy / std::sqrt(xx), 0,
                                     std::sqrt(std::max(0.0, yy - xy * xy / xx)), centre.x(), centre.y()));
    painter_.setPen(Qt::NoPen);
    painter_.setBrush(shading);
    painter_.drawEllipse(QPointF(), 1, 1);
    painter_.resetTransform();
  }

  QPainter painter_;
  const Camera& camera_;
  QSizeF size_;
  double lineWidth_;
  Point lamp_;
};

}  // namespace

QImage sketch(const Drawing& drawing, const Camera& camera, QSize size, double lineWidth,
              const QColor& background) {
  QImage image(size, QImage::Format_RGB32);
  image.fill(background);
  Sketcher(image, camera, lineWidth).draw(drawing);
  return image;
}

}  // namespace vinculum::ui
