#pragma once

#include <QObject>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mechanics/system/parameter_changes.h"
#include "ui/session/job.h"
#include "ui/session/playback.h"

namespace vinculum::ui {

/// Turns the scene's text and the user's parameter values into scenes, off the GUI thread, and hands each to
/// the playback. The scene on show stays until the next is ready.
class SceneLoader : public QObject {
  Q_OBJECT

public:
  explicit SceneLoader(Playback& playback) : playback_(playback) {}

  /// Reads a path or a built-in scene, and plays it.
  void open(const std::string& source, const std::vector<Override>& overrides = {});
  void open(const Document& document, const std::vector<Override>& overrides = {});
  /// The same for new text of the scene that was last opened, which may have been saved to a path since.
  void apply(const std::string& text, const std::string& path = {});
  bool loading() const { return job_.running(); }
  /// No scene is on its way, and the playback has caught up with the one that it has.
  bool settled() const { return !loading() && playback_.settled(); }

  /// The index follows LoadedScene::sliders.
  void setParameter(int index, double value);
  void resetParameters();
  bool hasChangedParameters() const { return !changed_.empty(); }

Q_SIGNALS:
  /// The text was read, though it may yet prove wrong.
  void documentRead(const vinculum::Document& document);
  /// The text that was last read or applied gives no scene.
  void textRefused(const vinculum::Error& error);
  /// Values that the user set have been dropped, and the playback's still hold.
  void parametersRefused();
  void message(vinculum::ui::Severity severity, const QString& text);

private:
  void load(Document document, std::vector<Override> overrides, SceneChange kind);
  void rebuild();
  void recoverFromLoad();
  void adopt(const std::shared_ptr<const LoadedScene>& scene, SceneChange kind);

  Playback& playback_;
  Job job_;
  std::optional<Document> document_;  // the last that was read
  bool documentIsOnShow_ = false;
  std::vector<Override> openedWith_;
  ParameterChanges changed_;  // the user's values among the playback's parameters
  ParameterChanges wanted_;   // the same, with those that still wait for the model to be rebuilt
  bool rebuildPending_ = false;
};

}  // namespace vinculum::ui
