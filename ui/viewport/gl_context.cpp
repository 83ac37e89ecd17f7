#include "ui/viewport/gl_context.h"

#include <QGuiApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>

namespace vinculum::ui {

GlContext::GlContext()
    : surface_(std::make_unique<QOffscreenSurface>()), context_(std::make_unique<QOpenGLContext>()) {}

GlContext::~GlContext() = default;

std::unique_ptr<GlContext> GlContext::create(QString& whyNot) {
  // VTK crashes, rather than failing, on a context that misses any of these checks.
  if (QGuiApplication::platformName() != "xcb") {
    whyNot = "it needs an X11 display (XWayland will do, and so will xvfb-run)";
    return nullptr;
  }
  QSurfaceFormat format;
  format.setRenderableType(QSurfaceFormat::OpenGL);
  format.setVersion(3, 2);
  format.setProfile(QSurfaceFormat::CoreProfile);
  format.setOption(QSurfaceFormat::DeprecatedFunctions);  // wide lines
  auto made = std::make_unique<GlContext>();
  QOpenGLContext& context = *made->context_;
  context.setFormat(format);
  bool usable = context.create() && context.format().version() >= qMakePair(3, 2) &&
                context.nativeInterface<QNativeInterface::QGLXContext>() != nullptr;
  if (usable) {
    made->surface_->setFormat(context.format());
    made->surface_->create();
    usable = context.makeCurrent(made->surface_.get());
  }
  if (!usable) {
    whyNot = "this display offers no OpenGL 3.2 through GLX (on Debian, install libgl1-mesa-dri)";
    return nullptr;
  }
  const auto getString = reinterpret_cast<const char* (*)(GLenum)>(context.getProcAddress("glGetString"));
  const QByteArray name = getString(GL_RENDERER);
  made->isSoftware_ = name.contains("llvmpipe") || name.contains("softpipe");
  return made;
}

void GlContext::makeCurrent() {
  if (QOpenGLContext::currentContext() != context_.get()) context_->makeCurrent(surface_.get());
}

}  // namespace vinculum::ui
