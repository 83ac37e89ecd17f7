// The window's threads, without a display. The preset `tsan` runs this under ThreadSanitizer.

#include <QTemporaryDir>

#include <fstream>
#include <thread>

#include "mechanics/analysis/modes.h"
#include "mechanics/interaction/series.h"
#include "tests/support/checks.h"
#include "ui/export/table_export.h"
#include "ui/session/scene_loader.h"
#include "ui/viewport/stage.h"

using namespace vinculum;
using namespace vinculum::ui;

#define AWAIT(condition) \
  QVERIFY2(QTest::qWaitFor([&] { return static_cast<bool>(condition); }, 120'000), #condition)

namespace {

/// N pendulums of length 1, each hanging from the origin, released from the horizontal.
const std::string pendulums = R"(parameters: {g: 9.81, N: 1, weight: 2*g}
coordinates:
  x[i=1..N]: {position: 1}
  y[i=1..N]: {position: 0}
kinetic: sum(i=1..N, der(x[i])^2 + der(y[i])^2)/2
potential: sum(i=1..N, weight/2*y[i])
constraints:
  holonomic:
    rod[i=1..N]: (x[i]^2 + y[i]^2 - 1)/2
simulation: {end: 3}
view: [{sphere: ["x[1]", "y[1]"], angle: "x[1]"}]
)";
enum Parameter { Gravity, Count, Weight };

/// 4 K(1/2) / √g.
const double period = 7.416298709205487 / std::sqrt(9.81);

/// Returns once it is loaded, paused and at its start.
bool open(SceneLoader& loader, Playback& playback, const std::string& text) {
  const auto before = playback.scene();
  const auto pause =
      QObject::connect(&playback, &Playback::sceneChanged, [&playback] { playback.setPlaying(false); });
  loader.open(Document{"test", "", text});
  const bool opened =
      QTest::qWaitFor([&] { return playback.scene() != before && loader.settled(); }, 120'000);
  QObject::disconnect(pause);
  return opened;
}

const Frame& shown(const Playback& playback, int run = 0) {
  return playback.instants()[run].frame;
}

double offCircle(const Frame& frame) {
  return std::abs(std::hypot(frame.position[0], frame.position[1]) - 1);
}

/// Ends only when it is cancelled.
Job::Work endless(const std::shared_ptr<std::atomic<int>>& ended, const Job::Sequel& sequel) {
  return [=](Progress& progress) {
    while (!progress.cancelled) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    ++*ended;
    return sequel;
  };
}

}  // namespace

class ThreadsTest : public QObject {
  Q_OBJECT

private Q_SLOTS:
  void cleanup() { QVERIFY(Job::waitForAll(120'000)); }

  void onlyTheLatestJobDelivers() {
    std::vector<std::string> heard;
    const auto onFailure = [&](const Error& error) { heard.emplace_back(error.what()); };
    const auto ended = std::make_shared<std::atomic<int>>();
    const Job::Work stale = endless(ended, [&] { heard.emplace_back("stale"); });
    Job job;
    for (int i = 0; i < 20; ++i) job.start("superseded", stale, onFailure);
    Job().start("destroyed", stale, onFailure);
    job.start(
        "latest",
        [&](Progress&) {
          return [&, worker = std::this_thread::get_id(), text = std::string(100, 'x')] {
            heard.push_back(worker == std::this_thread::get_id() ? "on the wrong thread" : text);
          };
        },
        onFailure);
    QCOMPARE(Job::oldest(), &job);
    AWAIT(!job.running() && *ended == 21);
    QCOMPARE(Job::oldest(), nullptr);

    job.start(
        {}, [](Progress&) -> Job::Sequel { throw Error(Failure::Input, "refused"); }, onFailure);
    AWAIT(!job.running());
    job.start("interrupted", stale, onFailure);
    Job::oldest()->interrupt();
    // One that is cancelled when its result already waits.
    job.start(
        {}, [&](Progress&) { return [&] { heard.emplace_back("too late"); }; }, onFailure);
    QVERIFY(Job::waitForAll(120'000));
    job.cancel();
    QTest::qWait(30);
    QCOMPARE(heard, (std::vector<std::string>{std::string(100, 'x'), "refused", "cancelled"}));
  }

  void onlyTheLatestSceneIsShown() {
    Playback playback;
    SceneLoader loader(playback);
    int changes = 0;
    connect(&playback, &Playback::sceneChanged, [&] { ++changes; });
    for (const char* name : {"bratu", "chain", "rolling-disc"}) loader.open(readBuiltInScene(name));
    loader.open("skate");
    QVERIFY(open(loader, playback, pendulums));
    QCOMPARE(playback.scene()->name, "test");
    QCOMPARE(changes, 1);
  }

  void restartsLeaveNoRowsOfEarlierLegs() {
    Playback playback;
    SceneLoader loader(playback);
    QVERIFY(open(loader, playback, pendulums));
    for (int i = 0; i < 30; ++i) {
      loader.setParameter(Gravity, i < 29 ? 20 + i : 9.81);
      playback.seek(2);
      playback.advance(0);
      std::this_thread::sleep_for(std::chrono::microseconds(100 * i));
      playback.restart();
    }
    playback.seek(period / 2);
    AWAIT(loader.settled() && playback.complete());
    CHECK_NEAR(shown(playback).position[0], -1, 1e-7);
    const History& history = playback.runs()[0]->history();
    QCOMPARE(history.end(), 1501);
    for (History::Index row = 0; row < history.end(); ++row)
      CHECK_NEAR(history.time(row), 0.002 * static_cast<double>(row), 1e-12);
  }

  void sliderActsFromTheTimeOnShow() {
    Playback playback;
    SceneLoader loader(playback);
    QVERIFY(open(loader, playback, pendulums));
    playback.seek(0.4);
    AWAIT(loader.settled());
    const Frame before = shown(playback);
    for (const double g : {30.0, 5.0, 1.0, 0.0}) {
      loader.setParameter(Gravity, g);
      QTest::qWait(10);
    }
    AWAIT(loader.settled());
    QCOMPARE(playback.parameters()[Weight], 0.0);
    playback.seek(3);
    AWAIT(loader.settled());
    // Without gravity it keeps the speed that it had.
    CHECK_NEAR(shown(playback).energy, -9.81 * before.position[1], 0.05);
    CHECK_BELOW(std::abs(shown(playback).energyError), 1e-6);
  }

  void rebuildsCatchUpAndARefusedValueIsForgotten() {
    Playback playback;
    SceneLoader loader(playback);
    QVERIFY(open(loader, playback, pendulums));
    for (int count = 2; count <= 5; ++count) loader.setParameter(Count, count);
    loader.setParameter(Gravity, 3);
    AWAIT(loader.settled());
    QCOMPARE(shown(playback).position.size(), 10U);
    QCOMPARE(playback.parameters(), (std::vector<double>{3, 5, 6}));

    int failures = 0;
    connect(&loader, &SceneLoader::message,
            [&](Severity severity) { failures += severity == Severity::Failure; });
    loader.setParameter(Count, 2.5);
    AWAIT(loader.settled());
    QCOMPARE(failures, 1);
    loader.setParameter(Gravity, 4);
    QCOMPARE(playback.parameters(), (std::vector<double>{4, 5, 8}));
    loader.resetParameters();
    AWAIT(loader.settled());
    QCOMPARE(shown(playback).position.size(), 2U);
    QVERIFY(!loader.hasChangedParameters());
  }

  void dragsMoveTheMechanismAlongItsConstraint() {
    Playback playback;
    SceneLoader loader(playback);
    QVERIFY(open(loader, playback, pendulums));
    for (int i = 0; i < 3; ++i) playback.grab(0, {}, {1, 0});
    for (int i = 1; i <= 10; ++i) {
      playback.hand().moveTo({1 - 0.1 * i, -0.2 * i});
      QTest::qWait(5);
    }
    playback.hand().release();
    AWAIT(loader.settled());
    CHECK_NEAR(shown(playback).position[0], 0, 0.02);
    CHECK_BELOW(offCircle(shown(playback)), 1e-12);

    playback.setPlaying(true);
    playback.grab(0, {}, {0, -1});
    playback.hand().moveTo({-0.8, -0.3});
    AWAIT(shown(playback).position[0] < -0.8);
    CHECK_BELOW(offCircle(shown(playback)), 1e-6);
    CHECK_BELOW(std::abs(shown(playback).energyError), 1e-6);
    // A new scene takes the shape out of the hand.
    QVERIFY(open(loader, playback, pendulums));
    QVERIFY(!playback.hand().holding() && !playback.touched());
    QCOMPARE(shown(playback).position[0], 1.0);
  }

  // Each method compiles more code on first use, in the graph that all the others read.
  void comparedRunsShareTheSystemWithPanelsAndDrawing() {
    Playback playback;
    SceneLoader loader(playback);
    QVERIFY(open(loader, playback, pendulums));
    const auto scene = playback.scene();
    Stage stage(scene, Theme::light());
    const Playback::Instant start = playback.instants()[0];
    std::vector<Settings> methods;
    for (const Method method : {Method::Spark, Method::Emprk, Method::Gauss, Method::Radau})
      methods.push_back({.end = 3, .method = method, .stages = 4, .step = 0.02});
    playback.setMethods(methods);
    playback.setPlaying(false);
    double frequency = 0;
    Job modes;
    modes.start(
        {},
        [&frequency, scene](Progress&) {
          return [&frequency, found = findModes(*scene->system, {}, {.equilibrium = true})] {
            frequency = std::abs(found.modes.at(0).eigenvalue);
          };
        },
        [](const Error& error) { QFAIL(error.what()); });
    for (int i = 0; i < 20; ++i) {
      QCOMPARE(stage.draw({{&start.frame, start.parameters}}, {}).solids.at(0).at, (Point{1, 0, 0}));
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    loader.setParameter(Gravity, 9.81);
    Series radius(*scene->system, "x[1]^2 + y[1]^2");
    playback.seek(period / 2);
    AWAIT(loader.settled() && !modes.running());
    for (int run = 0; run < 4; ++run) CHECK_NEAR(shown(playback, run).position[0], -1, 1e-6);
    CHECK_NEAR(radius.valueAt(shown(playback), start.parameters), 1, 1e-6);
    CHECK_NEAR(frequency, std::sqrt(9.81), 1e-6);
  }

  void exportReadsTheRowsAsTheyWereWhileTheRunChanges() {
    Playback playback;
    SceneLoader loader(playback);
    QVERIFY(open(loader, playback, pendulums));
    playback.seek(1);
    loader.setParameter(Gravity, 5);
    AWAIT(loader.settled() && playback.complete());
    const History::Index rows = playback.runs()[0]->history().end();
    const QTemporaryDir folder;
    const std::string path = folder.filePath("rows.csv").toStdString();
    Job job;
    job.start(
        {},
        [write = tableExport(playback, path)](Progress& progress) {
          write(progress);
          return [] {};
        },
        [](const Error& error) { QFAIL(error.what()); });
    loader.setParameter(Gravity, 15);
    AWAIT(loader.settled() && playback.complete() && !job.running());
    std::ifstream file(path);
    QCOMPARE(std::count(std::istreambuf_iterator(file), {}, '\n'), rows + 1);
  }

  void destructionEndsEveryThreadAndFreesTheScene() {
    std::weak_ptr<const System> system;
    {
      Playback playback;
      SceneLoader loader(playback);
      QVERIFY(open(loader, playback, pendulums));
      system = playback.scene()->system;
      playback.setMethods({{.end = 1e4, .step = 1e-7}, {.end = 1e4, .method = Method::Rk4, .step = 1e-7}});
      playback.seek(1e4);
      playback.advance(0);
      AWAIT(playback.instants()[0].parameters);
      playback.grab(0, {}, {});
      loader.setParameter(Count, 30);
    }
    QVERIFY(Job::waitForAll(120'000));
    QVERIFY(system.expired());
  }
};

int main(int argc, char** argv) {
  qputenv("QT_NO_GLIB", "1");  // GLib may start threads of its own
  const QCoreApplication application(argc, argv);
  ThreadsTest test;
  return QTest::qExec(&test, argc, argv);
}

#include "threads_test.moc"
