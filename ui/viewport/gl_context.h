#pragma once

#include <memory>

class QOffscreenSurface;
class QOpenGLContext;
class QString;

namespace vinculum::ui {

/// An OpenGL context that VTK can use. Apart from the renderer, as Qt's and VTK's OpenGL headers exclude each
/// other.
class GlContext {
public:
  /// Null if there is none, and then says why.
  static std::unique_ptr<GlContext> create(QString& whyNot);
  GlContext();
  ~GlContext();

  void makeCurrent();
  bool isSoftware() const { return isSoftware_; }

private:
  std::unique_ptr<QOffscreenSurface> surface_;
  std::unique_ptr<QOpenGLContext> context_;
  bool isSoftware_ = false;
};

}  // namespace vinculum::ui
