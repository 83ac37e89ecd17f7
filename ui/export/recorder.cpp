#include "ui/export/recorder.h"

#include <fmt/format.h>

#include <QProcess>

#include <cstring>
#include <filesystem>
#include <fstream>

#include "ui/export/export_file.h"
#include "ui/session/job.h"
#include "ui/text.h"
#include "ui/viewport/poly_data_files.h"
#include "ui/viewport/theora_file.h"
#include "ui/viewport/viewport.h"

namespace vinculum::ui {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannotWrite(const std::string& path, const std::string& why) {
  throw Error(Failure::File, fmt::format("cannot write '{}': {}", path, why));
}

/// A folder beside a result, in which other libraries and programs write under names of our own.
class Scratch {
public:
  explicit Scratch(const std::string& result) {
    std::error_code ignored;
    if (fs::exists(result, ignored) && !fs::is_regular_file(result, ignored))
      cannotWrite(result, "not a regular file");
    std::string pattern = fs::absolute(result, ignored).parent_path() / ".vinculum-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) cannotWrite(result, std::strerror(errno));
    path_ = pattern;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  const fs::path& path() const { return path_; }

private:
  fs::path path_;
};

/// Its coder writes a draft, which is copied to the file when done.
class VideoRecorder : public Recorder {
public:
  explicit VideoRecorder(const Film& film) : film_(film) {}

  std::string finish(bool complete) final {
    finishDraft();
    std::ifstream draft(draft_, std::ios::binary);
    for (std::string block(1 << 16, 0); draft.read(block.data(), std::ssize(block)).gcount() > 0;)
      file_.write({block.data(), static_cast<std::size_t>(draft.gcount())});
    if (!draft.eof()) cannotWrite(film_.path, "the video's draft cannot be read back");
    return file_.finish(complete);
  }

protected:
  virtual void finishDraft() = 0;

  /// Video coders want even sides.
  QImage frameOf(Viewport& viewport) const {
    const QImage image = film_.source ? film_.source() : viewport.picture(film_.size, true);
    return image.copy(0, 0, image.width() & ~1, image.height() & ~1).convertToFormat(QImage::Format_RGB32);
  }

  const Film& film_;
  Scratch scratch_{film_.path};
  ExportFile file_{film_.path};
  fs::path draft_ = scratch_.path() / ("film." + endingOf(film_.path));
};

class TheoraRecorder : public VideoRecorder {
public:
  using VideoRecorder::VideoRecorder;

  void add(Viewport& viewport, double) override { coder_.add(frameOf(viewport)); }

private:
  void finishDraft() override { coder_.finish(); }

  TheoraFile coder_{draft_, film_.framesPerSecond};
};

class FfmpegRecorder : public VideoRecorder {
public:
  explicit FfmpegRecorder(const Film& film) : VideoRecorder(film) {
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

private:
  bool running() const { return process_.state() != QProcess::NotRunning; }

  void start(QSize size) {
    // No argument comes from the user: ffmpeg would read meaning into a name such as "-y" or "a:b". Without
    // -xerror it reports success when the disk fills as it writes the end of the file.
    const char* output =
        draft_.extension() == ".gif"
            ? "-vf split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=none film.gif"
            : "-pix_fmt yuv420p -crf 18 -movflags +faststart film.mp4";
    const std::string arguments =
        fmt::format("-loglevel error -xerror -f rawvideo -pix_fmt rgb32 -s {}x{} -r {} -i - {}", size.width(),
                    size.height(), film_.framesPerSecond, output);
    process_.setWorkingDirectory(toQt(scratch_.path()));
    process_.start("ffmpeg", toQt(arguments).split(' '));
  }

  void finishDraft() override {
    process_.closeWriteChannel();
    waitUntil([&] { return !running(); });
    if (process_.exitStatus() != QProcess::NormalExit || process_.exitCode() != 0) fail();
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
  explicit ParaViewRecorder(const Film& film) : scratch_(film.path), index_(film.path) {
    const std::string name = fs::path(film.path).filename();
    if (oneLine(toQt(name)).toStdString() != name)
      throw Error(Failure::Input,
                  "ParaView's index cannot hold a name with a line break, a tab or other such characters");
  }

  void add(Viewport& viewport, double time) override {
    const std::string text = files_.text(viewport.drawing());
    std::ofstream file(scratch_.path() / nameOf(times_.size()), std::ios::binary);
    if (!(file << text << std::flush)) cannotWrite(index_.place(true), std::strerror(errno));
    times_.push_back(time);
  }

  std::string finish(bool complete) override {
    const fs::path place = index_.place(complete);
    const std::string folder = place.stem().string() + "_frames";
    std::string text =
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
    for (std::size_t i = 0; i < times_.size(); ++i)
      text += fmt::format("    <DataSet timestep=\"{}\" file=\"{}/{}\"/>\n", times_[i],
                          toQt(folder).toHtmlEscaped().toStdString(), nameOf(i));
    // All is on the disk before the first old frame is replaced.
    index_.write(text + "  </Collection>\n</VTKFile>\n");
    const fs::path frames = place.parent_path() / folder;
    std::error_code fault;
    fs::create_directory(frames, fault);
    for (std::size_t i = 0; i < times_.size() && !fault; ++i)
      fs::rename(scratch_.path() / nameOf(i), frames / nameOf(i), fault);
    if (fault) cannotWrite(frames, fault.message());
    return index_.finish(complete);
  }

private:
  static std::string nameOf(std::size_t frame) { return fmt::format("{:06}.vtp", frame); }

  Scratch scratch_;
  ExportFile index_;
  PolyDataFiles files_;
  std::vector<double> times_;
};

}  // namespace

std::unique_ptr<Recorder> Recorder::create(const Film& film) {
  const std::string ending = endingOf(film.path);
  if (ending == "pvd") return std::make_unique<ParaViewRecorder>(film);
  if (ending == "mp4" || ending == "gif") return std::make_unique<FfmpegRecorder>(film);
  if (isFilm(film.path)) return std::make_unique<TheoraRecorder>(film);
  throw Error(Failure::Input, "a video's file must end in .ogv, .mp4 or .gif, or in .pvd for ParaView");
}

}  // namespace vinculum::ui
