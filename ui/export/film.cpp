#include "ui/export/film.h"

#include <fmt/core.h>

#include <QBuffer>
#include <QCoreApplication>
#include <QDir>
#include <QProcess>
#include <QStandardPaths>
#include <QTemporaryDir>

#include <filesystem>

#include "mechanics/io/output_file.h"
#include "ui/session/session.h"
#include "ui/viewport/viewport.h"
#include "ui/viewport/vtk_files.h"

namespace vinculum::ui {
namespace {

constexpr double mostFrames = 100'000;

QString endingOf(const QString& path) {
  return QFileInfo(path).suffix().toLower();
}

void writeFile(const QString& path, std::string_view bytes) {
  OutputFile file(path.toStdString());
  file.write(bytes);
  file.commit();
}

void move(const QString& from, const QString& to) {
  std::error_code fault;
  std::filesystem::rename(from.toStdString(), to.toStdString(), fault);
  if (fault)
    throw Error(Failure::File, fmt::format("cannot write '{}': {}", to.toStdString(), fault.message()));
}

/// Each kind writes into a scratch folder beside the result, under names of its own, and moves that over when
/// done.
class Recorder {
public:
  explicit Recorder(const Film& film)
      : film_(film),
        target_(QFileInfo(film.path).absoluteFilePath()),
        scratch_(QFileInfo(target_).absolutePath() + "/.vinculum-XXXXXX") {
    if (!scratch_.isValid())
      throw Error(Failure::File, fmt::format("cannot write '{}': {}", film.path.toStdString(),
                                             scratch_.errorString().toStdString()));
    if (const QFileInfo old(target_); old.exists() && !old.isFile())
      throw Error(Failure::File,
                  fmt::format("cannot write '{}': not a regular file", film.path.toStdString()));
  }
  virtual ~Recorder() = default;

  virtual void add(Viewport& viewport, double time) = 0;
  virtual void finish() = 0;

protected:
  /// Video coders want even sides.
  QImage frameOf(Viewport& viewport) const {
    const QImage image = film_.source ? film_.source() : viewport.picture(film_.size, true);
    return image.copy(0, 0, image.width() & ~1, image.height() & ~1).convertToFormat(QImage::Format_RGB32);
  }
  QString draft() const { return scratch_.filePath("film." + endingOf(target_)); }

  const Film& film_;
  QString target_;
  QTemporaryDir scratch_;
};

class TheoraRecorder : public Recorder {
public:
  using Recorder::Recorder;

  void add(Viewport& viewport, double) override { file_.add(frameOf(viewport)); }
  void finish() override {
    file_.finish();
    move(draft(), target_);
  }

private:
  TheoraFile file_{draft().toStdString(), film_.framesPerSecond};
};

class FfmpegRecorder : public Recorder {
public:
  explicit FfmpegRecorder(const Film& film) : Recorder(film) {
    if (!hasFfmpeg())
      throw Error(Failure::Input, "MP4 and GIF need the program ffmpeg; install it, or write an .ogv file");
  }
  ~FfmpegRecorder() override {
    process_.kill();
    process_.waitForFinished();
  }

  void add(Viewport& viewport, double) override {
    const QImage image = frameOf(viewport);
    if (!std::exchange(started_, true)) start(image.size());
    process_.write(reinterpret_cast<const char*>(image.constBits()), image.sizeInBytes());
    waitUntil([&] { return process_.bytesToWrite() <= image.sizeInBytes() || !running(); });
    if (!running()) fail();
  }

  void finish() override {
    process_.closeWriteChannel();
    waitUntil([&] { return !running(); });
    if (process_.exitStatus() != QProcess::NormalExit || process_.exitCode() != 0) fail();
    move(draft(), target_);
  }

private:
  bool running() const { return process_.state() != QProcess::NotRunning; }

  void start(QSize size) {
    // No argument comes from the user: ffmpeg would read meaning into a name such as "-y" or "a:b".
    const QString output =
        endingOf(target_) == "gif"
            ? "-vf split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=none film.gif"
            : "-pix_fmt yuv420p -crf 18 -movflags +faststart film.mp4";
    process_.setWorkingDirectory(scratch_.path());
    process_.start("ffmpeg", QString("-loglevel error -f rawvideo -pix_fmt rgb32 -s %1x%2 -r %3 -i - %4")
                                 .arg(size.width())
                                 .arg(size.height())
                                 .arg(film_.framesPerSecond)
                                 .arg(output)
                                 .split(' '));
  }

  [[noreturn]] void fail() {
    const QByteArray said = process_.readAllStandardError().trimmed();
    throw Error(Failure::File, "ffmpeg failed: " + (said.isEmpty() ? process_.errorString().toStdString()
                                                                   : said.toStdString()));
  }

  QProcess process_;
  bool started_ = false;
};

/// NAME.pvd lists the times, and NAME_frames holds the geometry of each.
class ParaViewRecorder : public Recorder {
public:
  using Recorder::Recorder;

  void add(Viewport& viewport, double time) override {
    const QString name = QString("%1.vtp").arg(names_.size(), 6, 10, QChar('0'));
    writeFile(scratch_.filePath(name), files_.text(viewport.drawing()));
    names_ << name;
    index_ += fmt::format("    <DataSet timestep=\"{}\" file=\"{}\"/>\n", time,
                          (folder_ + '/' + name).toHtmlEscaped().toStdString());
  }

  void finish() override {
    const QDir beside = QFileInfo(target_).dir();
    beside.mkdir(folder_);
    for (const QString& name : names_) move(scratch_.filePath(name), beside.filePath(folder_ + '/' + name));
    writeFile(target_,
              "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n" +
                  index_ + "  </Collection>\n</VTKFile>\n");
  }

private:
  PolyDataFiles files_;
  QString folder_ = QFileInfo(target_).completeBaseName() + "_frames";
  QStringList names_;
  std::string index_;
};

std::unique_ptr<Recorder> recorderFor(const Film& film) {
  const QString ending = endingOf(film.path);
  if (ending == "pvd") return std::make_unique<ParaViewRecorder>(film);
  if (ending == "mp4" || ending == "gif") return std::make_unique<FfmpegRecorder>(film);
  if (isFilm(film.path)) return std::make_unique<TheoraRecorder>(film);
  throw Error(Failure::Input, "a video's file must end in .ogv, .mp4 or .gif, or in .pvd for ParaView");
}

}  // namespace

bool isFilm(const QString& path) {
  return QStringList{"ogv", "ogg", "mp4", "gif", "pvd"}.contains(endingOf(path));
}

bool isPicture(const QString& path) {
  return QStringList{"png", "jpg", "jpeg"}.contains(endingOf(path));
}

bool hasFfmpeg() {
  return !QStandardPaths::findExecutable("ffmpeg").isEmpty();
}

void savePicture(const QImage& picture, const QString& path) {
  QBuffer buffer;
  if (!isPicture(path) || !picture.save(&buffer, qPrintable(endingOf(path))))
    throw Error(Failure::Input, "a picture's file must end in .png or .jpg");
  writeFile(path, {buffer.data().constData(), static_cast<std::size_t>(buffer.size())});
}

int record(Session& session, Viewport& viewport, const Film& film,
           const std::function<bool(double)>& keepGoing) {
  const std::shared_ptr<const Scene> scene = session.scene();
  if (!scene->system && !film.source)
    throw Error(Failure::Input, "a scene of equations has no shapes to film; save a picture of it");
  const std::unique_ptr<Recorder> recorder = recorderFor(film);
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
  recorder->finish();
  session.seek(shown);
  return frames;
}

}  // namespace vinculum::ui
