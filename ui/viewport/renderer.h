#pragma once

#include <QImage>
#include <QString>

#include <memory>

#include "mechanics/drawing/drawing.h"
#include "ui/viewport/camera.h"

namespace vinculum::ui {

/// Draws with VTK, off the screen. The window then shows a plain image, and so needs no OpenGL of its own.
class Renderer {
public:
  /// Null if this display cannot do it, and then says why.
  static std::unique_ptr<Renderer> create(QString& whyNot);
  virtual ~Renderer() = default;

  /// Without a graphics card, every pixel is dear.
  virtual bool isSoftware() const = 0;
  /// `lineWidth` is that of a thin line, in the image's pixels.
  virtual QImage render(const Drawing& drawing, const Camera& camera, QSize size, double lineWidth,
                        const QColor& background) = 0;
};

}  // namespace vinculum::ui
