#pragma once

#include <QImage>

#include "mechanics/drawing/drawing.h"
#include "ui/viewport/camera.h"

namespace vinculum::ui {

/// A simpler picture that needs no OpenGL and may be made on any thread: for thumbnails, and for displays on
/// which the Renderer does not work. Things are painted from far to near, so those that pass through each
/// other look wrong.
QImage sketch(const Drawing& drawing, const Camera& camera, QSize size, double lineWidth,
              const QColor& background);

}  // namespace vinculum::ui
