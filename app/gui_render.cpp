#include "app/gui_render.h"

#include <fmt/format.h>

#include <QScopeGuard>

#include "app/results.h"
#include "app/scene_options.h"
#include "core/text.h"
#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/reading/settings_reader.h"
#include "ui/application.h"
#include "ui/export/export_file.h"
#include "ui/export/film.h"
#include "ui/text.h"
#include "ui/viewport/viewport.h"
#include "ui/window/main_window.h"
#include "ui/window/notice.h"

namespace vinculum::app {
namespace {

using ui::MainWindow;

std::optional<double> numberOf(const Invocation& call, const std::string& option, double least = -1e300,
                               double most = 1e300) {
  if (!call.has(option)) return std::nullopt;
  bool ok = false;
  const double value = ui::toQt(call.value(option)).toDouble(&ok);
  if (!ok || std::isnan(value))
    throw Error(Failure::Input,
                fmt::format("--{} takes a number, not {}", option, inQuotes(call.value(option))));
  if (value < least || value > most)
    throw Error(Failure::Input, fmt::format("--{} must be from {:g} to {:g}", option, least, most));
  return value;
}

QSize sizeOf(const Invocation& call) {
  const QStringList sides =
      ui::toQt(call.value("size", call.has("window") ? "1280x800" : "1280x720")).split('x');
  const QSize size(sides[0].toInt(), sides.value(1).toInt());
  if (sides.size() != 2 || std::min(size.width(), size.height()) < 16 ||
      std::max(size.width(), size.height()) > 8192)
    throw Error(Failure::Input, "--size takes WIDTHxHEIGHT, each from 16 to 8192, such as 1920x1080");
  return size;
}

ui::Extras extrasOf(const Invocation& call) {
  if (!call.has("show")) return {};
  bool shown[5] = {};
  for (const std::string& word : call.items("show"))
    shown[Node{Node::Kind::Scalar, word}.choice({"trails", "velocities", "forces", "grid", "nothing"})] =
        true;
  return {shown[0], shown[1], shown[2], shown[3]};
}

/// The scene's own method, changed by the options, and then those of --compare. Empty if there is no change.
std::vector<Settings> methodsOf(const Invocation& call) {
  const bool changed =
      std::ranges::any_of(settingKeys, [&](std::string_view key) { return call.has(std::string(key)); });
  if (!changed && !call.has("compare")) return {};
  if (isBoundaryScene(call.document))
    throw Error(Failure::Input,
                "a boundary value scene is drawn as its own 'solver' solves it; only --set changes it");
  std::vector<Settings> methods{modelOf(call).settings};
  for (const std::string& word : call.items("compare")) {
    if (methods.size() == ui::Playback::mostRuns)
      throw Error(Failure::Input, "--compare takes three methods at most");
    const auto method = static_cast<Method>(Node{Node::Kind::Scalar, word}.choice(methodNames));
    methods.emplace_back(methods.front()).method = method;
  }
  return methods;
}

class Rendering {
public:
  explicit Rendering(const Invocation& call) : call_(call) {
    ui::appearance().set(call.has("dark"), false);
    QObject::connect(&window_.loader(), &ui::SceneLoader::textRefused, &window_,
                     [this](const Error& error) { refusal_ = error; });
    window_.setAttribute(Qt::WA_DontShowOnScreen);
    window_.viewport().setExtras(extrasOf(call));
    if (call.has("window")) window_.resize(size_);
  }

  void write(const std::string& path) {
    const std::optional<double> time = numberOf(call_, "time"), speed = numberOf(call_, "speed", 1e-15, 1e15);
    ui::Film film{path, size_, qRound(numberOf(call_, "fps", 1, 240).value_or(30))};
    load();
    if (speed) playback_.setSpeed(*speed);
    if (call_.has("window")) film.source = [this] { return grab(); };

    if (time && ui::isFilm(path))
      throw Error(Failure::Input, "--time is for pictures; a video runs from --start to --end");
    const std::string place = ui::isFilm(path)
                                  ? ui::record(playback_, window_.viewport(), film, std::ref(progress_)).path
                                  : writePicture(path, time);
    for (const auto& run : playback_.runs()) {
      warn(run->summary().warnings);
      if (run != playback_.runs()[0] && !run->failure().empty())
        warn({ui::describeMethod(run->settings()) + ": " + run->failure()});
    }
    if (!reached(time))
      throw Error(Failure::Numerics, fmt::format("{}. '{}' shows the run as far as it got",
                                                 playback_.runs()[0]->failure(), place));
  }

private:
  /// A failure after the time of a picture is no matter, unless its plots show it.
  bool reached(std::optional<double> time) const {
    if (!playback_.failed()) return true;
    const History& history = playback_.runs()[0]->history();
    return time && !call_.has("window") && !history.empty() && *time <= history.time(history.end() - 1);
  }

  std::string writePicture(const std::string& path, std::optional<double> time) {
    const double end = playback_.methods().empty() ? playback_.endTime() : playback_.methods()[0].end;
    if (time && (*time < playback_.startTime() || *time > end))
      throw Error(Failure::Input, fmt::format("--time must be from {:g} to {:g}, when the run ends",
                                              playback_.startTime(), end));
    // The plots show the whole run, whatever the time.
    if (call_.has("window") || !time) seek(playback_.endTime());
    if (time) seek(*time);
    if (time && playback_.time() < *time && !playback_.failed())
      warn({fmt::format("an event has stopped the run at t = {:g}, which the picture shows",
                        playback_.time())});
    return ui::savePicture(call_.has("window") ? grab() : window_.picture(size_), path, reached(time));
  }

  void waitUntil(const char* activity, const std::function<bool()>& condition) {
    ui::waitUntil([&] {
      if (refusal_) throw Error(*refusal_);
      if (!progress_(activity)) throw Error(Failure::Interrupted, "interrupted");
      return condition();
    });
  }

  void load() {
    const std::vector<Settings> methods = methodsOf(call_);
    window_.loader().open(call_.document, overridesOf(call_));
    waitUntil("preparing", [&] { return playback_.scene() != nullptr; });
    if (!methods.empty()) {
      playback_.setMethods(methods);
      playback_.setSpeed(naturalPace(methods[0]));
    }
    playback_.setPlaying(false);
    playback_.seek(playback_.startTime());
    warn(playback_.scene()->warnings);
    window_.notice().hide();
    if (call_.has("window")) window_.show();
    if (call_.has("panel") && !window_.showPanel(static_cast<MainWindow::Panel>(
                                  scalarOf(call_, "panel").choice(MainWindow::panelNames))))
      throw Error(Failure::Input, "this scene has no panel " + inQuotes(call_.value("panel")));
    if (playback_.scene()->system && ui::endingOf(call_.value("output")) != "pvd" &&
        !window_.viewport().whySimplified().isEmpty())
      warn({"the drawing is simplified, because the 3D view is off: " +
            window_.viewport().whySimplified().toStdString()});
  }

  void seek(double time) {
    playback_.seek(time);
    waitUntil("computing", [&] { return playback_.settled(); });
  }

  QImage grab() {
    waitUntil("plotting", [&] { return window_.idle(); });
    QCoreApplication::processEvents();
    return window_.grab().toImage();
  }

  const Invocation& call_;
  QSize size_ = sizeOf(call_);
  DeferInterrupt deferred_;  // so that a film that is half made is removed
  Progress progress_;
  MainWindow window_;
  ui::Playback& playback_ = window_.playback();
  std::optional<Error> refusal_;
};

void render(const Invocation& call) {
  const std::string path = call.value("output");
  if (!ui::isFilm(path) && !ui::isPicture(path))
    throw Error(Failure::Input,
                "give -o FILE, ending in .png or .jpg for a picture, .ogv, .mp4 or .gif for a video, or .pvd "
                "for ParaView");
  if (call.has("panel") && !call.has("window")) throw Error(Failure::Input, "--panel needs --window");
  protectScene(call, path);
  const ui::Application application;
  const auto joinThreads = qScopeGuard([] { ui::Job::waitForAll(-1); });
  Rendering(call).write(path);
}

}  // namespace

Command renderingCommand() {
  Options simulation = simulationOptions();
  std::erase_if(simulation, [](const Option& option) { return option.name == "sample"; });
  const Options own{
      {"output", "FILE", "A picture (.png, .jpg), a video (.ogv, .mp4, .gif) or a series for ParaView (.pvd)",
       false, 'o'},
      {"window", "", "Show the whole window, not the view alone"},
      {"panel", "NAME", "With --window: " + listed(MainWindow::panelNames, "or")},
      {"size", "WxH", "In pixels; 1280x720, or 1280x800 with --window"},
      {"time", "T", "Of a picture; the end of the run if absent"},
      {"speed", "X", "Of a video: the scene's time for each second"},
      {"fps", "N", "Frames of a video for each second; 30"},
      {"show", "A,B", "Any of trails, velocities, forces and grid, or nothing; trails and grid if absent"},
      {"compare", "A,B", "Run these methods too, as ghosts"},
      {"dark", "", "Use the dark theme"}};
  return {"render", "Draw a scene as a picture or a video", own + setOptions() + simulation, render};
}

}  // namespace vinculum::app
