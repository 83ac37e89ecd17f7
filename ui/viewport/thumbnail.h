#pragma once

#include <QImage>

#include "ui/appearance.h"
#include "ui/session/loaded_scene.h"

namespace vinculum::ui {

/// A scene some way into its motion, or its solution's curves. For any thread.
QImage thumbnail(const std::shared_ptr<const LoadedScene>& scene, QSize size, const Theme& theme);

}  // namespace vinculum::ui
