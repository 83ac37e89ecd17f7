#pragma once

#include <QString>

#include <vector>

#include "mechanics/drawing/drawing.h"
#include "ui/viewport/camera.h"

class QPainter;

namespace vinculum::ui {

/// The words on a picture.
struct Overlay {
  struct Key {
    Colour colour;
    QString text;
  };

  std::vector<Key> legend;
  QString corner;  // bottom right
  bool axes = false;

  void paint(QPainter& painter, QSizeF size, const Camera& camera,
             const std::vector<Drawing::Label>& labels) const;
};

}  // namespace vinculum::ui
