#pragma once

#include <QImage>
#include <QString>

#include <functional>

namespace vinculum::ui {

class Session;
class Viewport;

struct Film {
  QString path;  // its ending chooses the kind: .ogv, .mp4, .gif, or .pvd for ParaView
  QSize size{1280, 720};
  int framesPerSecond = 30;
  /// What to film in place of the view.
  std::function<QImage()> source;
};

bool isFilm(const QString& path);
bool isPicture(const QString& path);
bool hasFfmpeg();

/// Steps the session through its whole time at its speed, and writes a frame for each step. Handles events
/// meanwhile. `keepGoing` gets the share done. Returns the number of frames; throws Error, and then leaves
/// any older file alone.
int record(Session& session, Viewport& viewport, const Film& film,
           const std::function<bool(double)>& keepGoing);

/// By its ending, as PNG or JPEG. Throws Error.
void savePicture(const QImage& picture, const QString& path);

}  // namespace vinculum::ui
