#pragma once

#include <QElapsedTimer>
#include <QTimer>
#include <QWidget>

class QLabel;
class QProgressBar;

namespace vinculum::ui {

class Playback;
enum class Severity;

/// The strip at the top for the latest message, and for the progress of long work.
class Notice : public QWidget {
public:
  explicit Notice(Playback& playback);

  void tell(Severity severity, const QString& text);
  void clear();
  /// Empty when no message is on show.
  QString text() const;

private:
  void poll();
  void cancel();

  Playback& playback_;
  QWidget *message_, *work_;
  QLabel *text_, *activity_;
  QProgressBar* bar_;
  QString told_;  // as it was given
  QTimer poll_, fade_;
  QElapsedTimer waiting_;
};

}  // namespace vinculum::ui
