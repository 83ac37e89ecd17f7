#include "ui/export/film.h"

#include <fmt/format.h>

#include <QCoreApplication>
#include <QStandardPaths>

#include "ui/export/export_file.h"
#include "ui/export/recorder.h"
#include "ui/session/session.h"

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

FilmReport record(Session& session, Viewport& viewport, const Film& film,
                  const std::function<bool(double)>& keepGoing) {
  const std::shared_ptr<const Scene> scene = session.scene();
  if (!scene->system && !film.source)
    throw Error(Failure::Input, "a scene of equations has no shapes to film; save a picture of it");
  const std::unique_ptr<Recorder> recorder = Recorder::create(film);
  session.setPlaying(false);
  const double shown = session.time();
  // Rows that were dropped can be computed again, unless the user had a hand in them.
  if (!session.touched() && !session.runs().empty() && session.runs()[0]->history().first() > 0)
    session.recompute();
  const double from = session.startTime(), to = session.endTime(),
               interval = session.speed() / film.framesPerSecond;
  const double steps = std::ceil((to - from) / interval - 1e-6);
  if (steps > mostFrames)
    throw Error(Failure::Input,
                fmt::format("that would be {:.0f} frames; choose a higher speed or an earlier end", steps));

  // The last frame of a period would be its first again.
  const int count = static_cast<int>(steps) + (scene->solution && scene->solution->periodic ? 0 : 1);
  int frames = 0;
  for (bool last = false; frames < count && !last; ++frames) {
    const double time = std::min(from + frames * interval, to);
    session.seek(time);
    QCoreApplication::processEvents();
    waitUntil([&] {
      if (!keepGoing(static_cast<double>(frames) / count)) throw Error(Failure::Interrupted, "cancelled");
      if (session.scene() != scene) throw Error(Failure::Input, "the scene changed during the export");
      session.advance(0);
      return session.settled();
    });
    last = session.time() < time;  // an event or a failure has ended the run
    recorder->add(viewport, session.time());
  }
  const std::string path = recorder->finish(!session.failed());
  session.seek(shown);
  return {frames, path};
}

}  // namespace vinculum::ui
