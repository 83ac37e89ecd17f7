#pragma once

#include <QImage>

#include <functional>
#include <string>

namespace vinculum::ui {

class Playback;
class Viewport;

struct Film {
  std::string path;  // its ending chooses the kind: .ogv, .mp4, .gif, or .pvd for ParaView
  QSize size{1280, 720};
  int framesPerSecond = 30;
  /// What to film in place of the view.
  std::function<QImage()> source;
};

struct FilmReport {
  int frames = 0;
  std::string path;  // beside the film's, if the run failed and there was a file already
};

bool isFilm(const std::string& path);
bool hasFfmpeg();

/// Steps the playback through its whole time at its speed, and writes a frame for each step. Handles events
/// meanwhile. `keepGoing` gets the share done. Throws Error, and then leaves any older file alone.
FilmReport record(Playback& playback, Viewport& viewport, const Film& film,
                  const std::function<bool(double)>& keepGoing);

}  // namespace vinculum::ui
