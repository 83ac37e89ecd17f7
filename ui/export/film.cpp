#include "ui/export/film.h"

#include <fmt/format.h>

#include <QCoreApplication>
#include <QStandardPaths>

#include "ui/export/export_file.h"
#include "ui/export/recorder.h"
#include "ui/session/playback.h"

namespace vinculum::ui {
namespace {

constexpr double mostFrames = 100'000;

}  // namespace

bool isFilm(const std::string& path) {
  return std::ranges::count(std::array{"ogv", "ogg", "mp4", "gif", "pvd"}, endingOf(path)) > 0;
}

bool hasFfmpeg() {
  return !QStandardPaths::findExecutable("ffmpeg").isEmpty();
}

FilmReport record(Playback& playback, Viewport& viewport, const Film& film,
                  const std::function<bool(double)>& keepGoing) {
  const std::shared_ptr<const LoadedScene> scene = playback.scene();
  if (!scene->system && !film.source)
    throw Error(Failure::Input, "a scene of equations has no shapes to film; save a picture of it");
  const std::unique_ptr<Recorder> recorder = Recorder::create(film);
  playback.setPlaying(false);
  const double shown = playback.time();
  // Rows that were dropped can be computed again, unless the user had a hand in them.
  if (!playback.touched() && !playback.runs().empty() && playback.runs()[0]->history().first() > 0)
    playback.recompute();
  const double from = playback.startTime(), to = playback.endTime(),
               interval = playback.speed() / film.framesPerSecond;
  const double steps = std::ceil((to - from) / interval - 1e-6);
  if (steps > mostFrames)
    throw Error(Failure::Input,
                fmt::format("that would be {:.0f} frames; choose a higher speed or an earlier end", steps));

  // The last frame of a period would be its first again.
  const int count = static_cast<int>(steps) + (scene->solution && scene->solution->periodic ? 0 : 1);
  int frames = 0;
  for (bool last = false; frames < count && !last; ++frames) {
    const double time = std::min(from + frames * interval, to);
    playback.seek(time);
    QCoreApplication::processEvents();
    waitUntil([&] {
      if (!keepGoing(static_cast<double>(frames) / count)) throw Error(Failure::Interrupted, "cancelled");
      if (playback.scene() != scene) throw Error(Failure::Input, "the scene changed during the export");
      playback.advance(0);
      return playback.settled();
    });
    last = playback.time() < time;  // an event or a failure has ended the run
    recorder->add(viewport, playback.time());
  }
  const std::string path = recorder->finish(!playback.failed());
  playback.seek(shown);
  return {frames, path};
}

}  // namespace vinculum::ui
