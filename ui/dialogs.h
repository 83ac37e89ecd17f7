#pragma once

#include <QStringList>

class QWidget;

/// Modal dialogs. Those for a file return an empty path if the user cancels, and remember the folder.
namespace vinculum::ui {

/// Takes and returns QMessageBox's standard buttons.
int ask(QWidget* parent, const QString& question, int buttons);
QString askWhatToOpen(QWidget* parent);
/// A name without an ending gets the first of the chosen filter's.
QString askWhereToSave(QWidget* parent, const QString& title, const QString& suggestion,
                       const QStringList& filters);
/// "csv" for the filter "Tables (*.csv *.txt)".
QString firstEndingOf(const QString& filter);

/// Lists what the mouse does, and the shortcuts of the window's actions.
void showKeys(QWidget* window);

}  // namespace vinculum::ui
