#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>

#include <memory>
#include <optional>
#include <vector>

#include "ui/session/hand.h"
#include "ui/session/loaded_scene.h"
#include "ui/session/run.h"
#include "ui/session/severity.h"

namespace vinculum::ui {

/// Another scene; new text for the same one; or the same text with a new value that shapes the model.
enum class SceneChange { Fresh, Edited, Rebuilt };

/// The scene on show, its runs and the clock. Widgets read this, follow its signals and tell it what the user
/// did. New text and new parameter values reach it through the SceneLoader.
class Playback : public QObject {
  Q_OBJECT

public:
  /// What one run looks like at the time on show.
  struct Instant {
    Frame frame;
    Parameters parameters;  // null until the run has a row
  };

  static constexpr int mostRuns = 4;

  Playback();

  /// Null at first.
  const std::shared_ptr<const LoadedScene>& scene() const { return scene_; }
  /// Starts its runs afresh.
  void setScene(std::shared_ptr<const LoadedScene> scene, SceneChange kind);

  /// Following LoadedScene::sliders.
  const std::vector<double>& parameters() const { return *parameters_; }
  /// They act from the time on show; if they set only the start, the runs begin again.
  void setParameters(std::vector<double> values, bool setOnlyTheStart);

  /// The first is the main run; the others are compared with it.
  const std::vector<std::unique_ptr<Run>>& runs() const { return runs_; }
  /// Of the runs; empty for a boundary value scene.
  std::vector<Settings> methods() const;
  /// Starts one run for each. Throws Error for settings that no run could use.
  void setMethods(const std::vector<Settings>& methods);
  /// The mouse or a slider has changed the motion, so that no command line gives it.
  bool touched() const { return touched_; }

  bool playing() const { return playing_; }
  void setPlaying(bool playing);
  void restart();
  /// Restarts, but keeps how far an endless run has got.
  void recompute();
  void step(int count);
  void seek(double time);
  /// The scene's time for each second.
  double speed() const { return speed_; }
  void setSpeed(double speed);
  bool endless() const { return endless_; }
  void setEndless(bool endless);

  double time() const { return time_; }
  /// What the user can scrub through.
  double startTime() const;
  double endTime() const;
  /// By all the runs that go on; infinite if none does.
  double computedUntil() const;
  bool behind() const { return computedUntil() < time_; }
  /// All runs have reached the time on show, and no change is pending.
  bool settled() const;
  /// Nothing more will be computed until the user or the clock asks.
  bool complete() const;
  /// The main run has, at whatever time.
  bool failed() const { return !runs_.empty() && !runs_[0]->failure().empty(); }
  const std::vector<Instant>& instants() const { return instants_; }

  void grab(int shape, Point local, Point target);
  Hand& hand() { return hand_; }
  const Hand& hand() const { return hand_; }

  /// Shows a motion in a loop, one second of it a second, in place of the runs: a mode, say. Null ends that.
  void showClip(std::shared_ptr<const History> clip);
  bool showsClip() const { return clip_ != nullptr; }

  /// One beat of the clock: takes in new rows, moves the time on by so many seconds, and tells the widgets.
  void advance(double seconds);

Q_SIGNALS:
  void sceneChanged(vinculum::ui::SceneChange kind);
  void runsReplaced();
  void restarted();
  void parametersChanged();
  /// Of playing, speed, endless or the clip.
  void stateChanged();
  /// The time or the rows have changed.
  void advanced();
  void message(vinculum::ui::Severity severity, const QString& text);
  /// A change on the way has ended the runs' failures and warnings, of which this was the message.
  void messageOutdated(const QString& text);

private:
  void makeRuns(const std::vector<Settings>& methods);
  void beginAgain();
  Run::Leg legFor(const Run& run, std::optional<Frame> from) const;
  void branch(const Frame* pose = nullptr);
  bool collect();
  void tellTroubles();
  void moveTime(double seconds);
  void intervene();
  void askForRows();
  void readInstants();
  bool live() const { return scene_ && !scene_->solution; }
  void wake();

  std::shared_ptr<const LoadedScene> scene_;
  Parameters parameters_;

  std::vector<std::unique_ptr<Run>> runs_;
  std::vector<Instant> instants_;
  QString troubles_;  // of the runs, as last told
  Hand hand_;
  QElapsedTimer sinceBranch_;
  std::optional<qint64> branchCost_ = 0;  // in milliseconds; absent until the last branch has given rows
  bool branchPending_ = false, pulling_ = false, touched_ = false;

  std::shared_ptr<const History> clip_;
  double clipTime_ = 0;

  QTimer timer_;
  QElapsedTimer clock_;
  double time_ = 0, latest_ = 0, speed_ = 1;
  bool playing_ = false, endless_ = false, stale_ = false;
  int idleBeats_ = 0;
};

}  // namespace vinculum::ui
