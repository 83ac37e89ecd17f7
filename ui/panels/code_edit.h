#pragma once

#include <QPlainTextEdit>

#include "core/error.h"

class QSyntaxHighlighter;

namespace vinculum::ui {

/// A scene's text, highlighted, with line numbers and a mark on the line at fault.
class CodeEdit : public QPlainTextEdit {
public:
  CodeEdit();

  /// As it would be saved: QPlainTextEdit's own would change no-break spaces.
  QString text() const;
  /// Line 0 takes the mark away.
  void markError(Location where);
  /// It moves with the text; 0 if there is none.
  int markedLine() const;

protected:
  void resizeEvent(QResizeEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  bool eventFilter(QObject* watched, QEvent* event) override;
  bool canInsertFromMimeData(const QMimeData* source) const override;

private:
  void restyle();
  void placeGutter();
  void paintGutter();

  QWidget* gutter_;
  QSyntaxHighlighter* highlighter_;
};

}  // namespace vinculum::ui
