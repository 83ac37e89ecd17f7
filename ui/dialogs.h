#pragma once

#include <QStringList>

class QWidget;

/// Modal questions. Those for a file return an empty path if the user cancels, and remember the folder.
namespace vinculum::ui {

/// Takes and returns QMessageBox's standard buttons.
int ask(QWidget* parent, const QString& question, int buttons);
QString askWhatToOpen(QWidget* parent);
/// A name without an ending gets the first of the chosen filter's.
QString askWhereToSave(QWidget* parent, const QString& title, const QString& suggestion,
                       const QStringList& filters);

}  // namespace vinculum::ui
