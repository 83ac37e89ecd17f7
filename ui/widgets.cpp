#include "ui/widgets.h"

#include <QAction>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QScrollArea>
#include <QStyle>
#include <QToolButton>
#include <QVBoxLayout>

#include "ui/appearance.h"
#include "ui/text.h"

namespace vinculum::ui {
namespace {

void setStyleProperty(QWidget* widget, const char* name, const QVariant& value) {
  if (widget->property(name) == value) return;
  widget->setProperty(name, value);
  widget->style()->unpolish(widget);
  widget->style()->polish(widget);
  widget->update();
}

}  // namespace

QLabel* makeLabel(const QString& text, const char* role) {
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  label->setProperty("role", role);
  label->setText(text);
  return label;
}

QPushButton* makeButton(const QString& text, const char* name, const char* role) {
  auto* button = new QPushButton(text);
  button->setObjectName(name);
  button->setProperty("role", role);
  button->setFocusPolicy(Qt::TabFocus);
  return button;
}

QToolButton* makeToolButton(QAction* action, Qt::ToolButtonStyle style) {
  auto* button = new QToolButton;
  if (!action->shortcut().isEmpty())
    action->setToolTip(action->text().remove('&') + " (" +
                       action->shortcut().toString(QKeySequence::NativeText) + ")");
  button->setDefaultAction(action);
  button->setObjectName(action->objectName());
  button->setToolButtonStyle(style);
  button->setFocusPolicy(Qt::TabFocus);
  const auto resize = [button] { button->setIconSize(QSize(18, 18) * appearance().scale()); };
  QObject::connect(&appearance(), &Appearance::changed, button, resize);
  resize();
  return button;
}

QVBoxLayout* makeColumn(QWidget* panel) {
  auto* column = new QVBoxLayout(panel);
  column->setContentsMargins(16, 14, 16, 14);
  column->setSpacing(10);
  return column;
}

QWidget* makeRule() {
  auto* rule = new QFrame;
  rule->setProperty("role", "rule");
  rule->setFixedHeight(1);
  return rule;
}

QWidget* scrolling(QWidget* contents) {
  auto* area = new QScrollArea;
  area->setWidget(contents);
  area->setWidgetResizable(true);
  area->setFrameShape(QFrame::NoFrame);
  area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  area->setFocusPolicy(Qt::NoFocus);
  return area;
}

void setRole(QWidget* widget, const char* role) {
  setStyleProperty(widget, "role", role);
}

void markWrong(QLineEdit* field, bool wrong) {
  setStyleProperty(field, "wrong", wrong);
}

QString plainTip(const QString& text) {
  return "<p>" + text.toHtmlEscaped() + "</p>";
}

QString plainItem(const QString& text) {
  return oneLine(text).replace('&', "&&");
}

}  // namespace vinculum::ui
