#pragma once

#include <QPointF>
#include <QSizeF>

#include "mechanics/drawing/geometry.h"

namespace vinculum::ui {

/// Places on the screen are in the pixels of a picture of the size given.
struct Camera {
  static constexpr double viewAngle = 26;  // in degrees, from top to bottom

  Point target;
  Point from{0, 0, 1};  // the unit vector towards the eye
  Point up{0, 1, 0};    // of the world; it orbits about this
  double reach = 1;     // half the height of the picture, at the target
  bool parallel = false;

  double distance() const;
  Point eye() const { return target + distance() * from; }
  Point right() const;
  Point top() const { return cross(from, right()); }

  /// The length that one pixel stands for at that point.
  double pixelAt(Point point, QSizeF size) const;
  QPointF project(Point point, QSizeF size) const;
  /// The point under a pixel that is as far away as `level`.
  Point unproject(QPointF pixel, Point level, QSizeF size) const;
  /// The unit direction in which the eye sees a point.
  Point sightTo(Point point) const { return parallel ? -1 * from : unit(point - eye()); }

  /// Looks at the whole of a box, from where it stands.
  void fit(const Bounds& bounds, double aspect);
  /// By angles in radians.
  void orbit(double sideways, double upwards);
};

}  // namespace vinculum::ui
