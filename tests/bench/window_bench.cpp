// How soon the window shows its first frame, and what a frame costs the GUI thread with a million rows of
// history. Run it with `cmake --build build --target window-bench`.

#include <fmt/format.h>

#include <QProcess>
#include <QTemporaryDir>

#include <ctime>
#include <numeric>

#include "ui/application.h"
#include "ui/plots/plot_strip.h"
#include "ui/viewport/viewport.h"
#include "ui/window/main_window.h"

using namespace vinculum;
using namespace vinculum::ui;

namespace {

double secondsOf(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// In a process of its own, so that loading the libraries counts.
[[noreturn]] void showFirstFrame(MainWindow& window) {
  window.loader().open(readBuiltInScene("skate"));
  window.showGallery(false);
  window.show();
  waitUntil([&] { return window.viewport().renderSeconds() > 0; });
  fmt::print("{}", secondsOf(CLOCK_PROCESS_CPUTIME_ID));
  std::fflush(stdout);
  std::_Exit(0);
}

void timeFirstFrame(const char* program) {
  for (const char* cache : {"cold", "warm"}) {
    QProcess process;
    const double began = secondsOf(CLOCK_MONOTONIC);
    process.start(program, {"first-frame"});
    process.waitForFinished(-1);
    fmt::print("first frame, {} shader cache: {:.2f} s ({:.2f} s of CPU); the target is 1.5 s\n", cache,
               secondsOf(CLOCK_MONOTONIC) - began, process.readAllStandardOutput().toDouble());
  }
}

/// A frame lasts from one picture in the view to the next, and holds all that the GUI thread does meanwhile.
void timeFrames(MainWindow& window, const char* what) {
  std::vector<double> costs;
  const auto rendering = [&] { return window.viewport().renderSeconds(); };
  window.playback().setPlaying(true);
  while (costs.size() < 200) {
    const double rendered = rendering(), before = secondsOf(CLOCK_THREAD_CPUTIME_ID);
    waitUntil([&] { return rendering() > rendered; });
    costs.push_back(1e3 * (secondsOf(CLOCK_THREAD_CPUTIME_ID) - before - (rendering() - rendered)));
  }
  window.playback().setPlaying(false);
  std::ranges::sort(costs);
  const History& history = window.playback().runs()[0]->history();
  fmt::print(
      "{}, {} rows: mean {:.1f}, median {:.1f}, 95th centile {:.1f} ms of CPU a frame outside rendering; the "
      "target is 8\n",
      what, history.end() - history.first(), std::accumulate(costs.begin(), costs.end(), 0.0) / 200,
      costs[100], costs[190]);
}

}  // namespace

int main(int argc, char** argv) {
  const QTemporaryDir folder;
  if (argc == 1) {
    qputenv("XDG_CONFIG_HOME", folder.path().toLocal8Bit());
    qputenv("XDG_CACHE_HOME", folder.path().toLocal8Bit());
    timeFirstFrame(argv[0]);
  }
  const Application application;
  {
    MainWindow window;
    if (argc > 1) showFirstFrame(window);
    window.show();
    Playback& playback = window.playback();
    window.loader().open(readBuiltInScene("pendulum"));
    waitUntil([&] { return playback.scene() != nullptr; });
    playback.setMethods({{.end = 10'500, .method = Method::Spark, .stages = 2, .step = 0.05}});
    playback.setPlaying(false);
    playback.seek(playback.endTime());
    waitUntil([&] { return window.idle(); });
    playback.seek(10'000);
    timeFrames(window, "replaying");
    playback.seek(playback.endTime());
    playback.setEndless(true);
    waitUntil([&] { return window.idle(); });
    timeFrames(window, "running on");
  }
  Job::waitForAll(-1);
}
