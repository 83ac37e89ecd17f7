#pragma once

#include <QString>

class QAction;
class QLabel;
class QLineEdit;
class QPushButton;
class QToolButton;
class QVBoxLayout;
class QWidget;

/// The small parts that the panels share. A `role` selects a look from the style sheet.
namespace vinculum::ui {

/// Its text wraps, and is never taken for markup.
QLabel* makeLabel(const QString& text, const char* role = "");
QPushButton* makeButton(const QString& text, const char* name, const char* role = "");
/// Its tip shows the action's shortcut.
QToolButton* makeToolButton(QAction* action, Qt::ToolButtonStyle style);
/// The layout of a side panel.
QVBoxLayout* makeColumn(QWidget* panel);
QWidget* makeRule();
/// Scrolls up and down only.
QWidget* scrolling(QWidget* contents);

void setRole(QWidget* widget, const char* role);
void markWrong(QLineEdit* field, bool wrong);
/// A tool tip that shows a user's text as it stands.
QString plainTip(const QString& text);
/// The same for an item of a menu.
QString plainItem(const QString& text);

}  // namespace vinculum::ui
