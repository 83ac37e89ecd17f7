#pragma once

#include <QFileSystemWatcher>
#include <QTimer>
#include <QWidget>

#include <functional>

#include "ui/session/job.h"

class QLabel;
class QPushButton;

namespace vinculum {
struct Document;
}

namespace vinculum::ui {

class CodeEdit;
class Playback;
class SceneLoader;

/// The scene's text, and its file.
class EditorPanel : public QWidget {
public:
  EditorPanel(SceneLoader& loader, const Playback& playback);

  /// Empty for a scene that has no file yet.
  const QString& path() const { return path_; }
  bool modified() const;

  void apply();
  /// These return false if the user cancels or the file cannot be written.
  bool save();
  bool saveAs();
  /// Asks what to do with unsaved work.
  bool mayDiscard();

  /// Of the path, or of whether it is modified.
  std::function<void()> onChange;
  /// There is something here that the user must see.
  std::function<void()> onAttention;

private:
  void take(const Document& document);
  void tell(const QString& text, const char* role);
  bool write(const QString& path);
  void watch();
  void checkDisk();
  void useTextFromDisk();

  SceneLoader& loader_;
  const Playback& playback_;
  CodeEdit* edit_;
  QLabel* status_;
  QPushButton* reload_;
  QString path_, suggestedName_;
  QString onDisk_;  // as last read or written
  bool conflict_ = false;
  QFileSystemWatcher watcher_;
  QTimer settle_;
  Job reader_;
};

}  // namespace vinculum::ui
