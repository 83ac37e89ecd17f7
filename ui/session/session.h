#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "ui/session/hand.h"
#include "ui/session/run.h"
#include "ui/session/scene.h"

namespace vinculum::ui {

enum class Severity { Info, Warning, Failure };

/// The scene on show, its runs and the clock. Every widget reads this and tells it what the user did.
class Session : public QObject {
  Q_OBJECT

public:
  /// What one run looks like at the time on show.
  struct Instant {
    Frame frame;
    Parameters parameters;  // null until the run has a row
  };

  /// Another scene; new text for the same one; or the same text with a new value that shapes the model.
  enum class Load { Fresh, Edited, Rebuilt };

  static constexpr int mostRuns = 4;

  Session();

  /// Reads a path or a built-in scene, and plays it. The scene on show stays until the new one is ready.
  void open(const std::string& source, const std::vector<Override>& overrides = {});
  void open(const Document& document, const std::vector<Override>& overrides = {});
  /// The same for new text of the scene that was last opened, which may have been saved to a path since.
  void apply(const std::string& text, const std::string& path = {});
  bool loading() const { return loader_.running(); }
  /// Null at first.
  const std::shared_ptr<const Scene>& scene() const { return scene_; }

  /// Following Scene::sliders.
  const std::vector<double>& parameters() const { return *parameters_; }
  void setParameter(int index, double value);
  void resetParameters();
  bool hasChangedParameters() const { return !changed_.empty(); }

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
  /// The text was read, though it may yet prove wrong.
  void documentRead(const vinculum::Document& document);
  void sceneChanged(vinculum::ui::Session::Load kind);
  /// The text that was last read or applied gives no scene.
  void textRefused(const vinculum::Error& error);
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
  using Changes = std::map<std::string, double>;

  void load(Document document, std::vector<Override> overrides, Load kind);
  void rebuild();
  void recoverFromLoad();
  void adopt(std::shared_ptr<const Scene> scene, Load kind);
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

  Job loader_;
  std::optional<Document> document_;  // the last that was read
  bool documentIsOnShow_ = false;
  std::shared_ptr<const Scene> scene_;
  std::vector<Override> openedWith_;
  Changes changed_;  // the user's values in parameters_
  Changes wanted_;   // the same, with those that still wait for the model to be rebuilt
  Parameters parameters_;
  bool rebuildPending_ = false;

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
