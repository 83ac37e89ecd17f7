#include "ui/widgets.h"

#include <QAction>
#include <QIconEngine>
#include <QLabel>
#include <QLineEdit>
#include <QPainter>
#include <QPainterPath>
#include <QPushButton>
#include <QScrollArea>
#include <QStyle>
#include <QToolButton>
#include <QVBoxLayout>

#include "ui/appearance.h"

namespace vinculum::ui {
namespace {

/// In a square of side 16.
void drawSymbol(QPainter& painter, Symbol symbol) {
  const auto triangle = [&](double from, double to, double half) {
    painter.drawPolygon(QPolygonF({{from, 8 - half}, {to, 8}, {from, 8 + half}}));
  };
  switch (symbol) {
    case Symbol::Play: triangle(4.5, 13, 5); break;
    case Symbol::Pause:
      for (const double x : {4.0, 10.0}) painter.drawRect(QRectF(x, 3, 2, 10));
      break;
    case Symbol::StepBack:
      triangle(12, 7, 3.5);
      painter.drawLine(QLineF(4, 4, 4, 12));
      break;
    case Symbol::StepForward:
      triangle(4, 9, 3.5);
      painter.drawLine(QLineF(12, 4, 12, 12));
      break;
    case Symbol::Restart:
      painter.drawArc(QRectF(3, 3.5, 10, 10), 190 * 16, 305 * 16);
      painter.drawPolygon(QPolygonF({{3, 3.2}, {3, 6.2}, {6, 6.2}}));
      break;
    case Symbol::Endless: {
      QPainterPath loop({8, 8});
      loop.cubicTo({17, -2}, {17, 18}, {8, 8});
      loop.cubicTo({-1, -2}, {-1, 18}, {8, 8});
      painter.strokePath(loop, painter.pen());
      break;
    }
    case Symbol::Plus: painter.drawLines(QList<QLineF>{{8, 3, 8, 13}, {3, 8, 13, 8}}); break;
    case Symbol::Close:
      painter.drawLines(QList<QLineF>{{4.5, 4.5, 11.5, 11.5}, {4.5, 11.5, 11.5, 4.5}});
      break;
    case Symbol::More:
      for (const double x : {3.0, 8.0, 13.0}) painter.drawEllipse(QPointF(x, 8), 0.6, 0.6);
      break;
    case Symbol::Gallery:
      for (const double x : {3.0, 9.7})
        for (const double y : {3.0, 9.7}) painter.drawRect(QRectF(x, y, 3.3, 3.3));
      break;
  }
}

class SymbolEngine : public QIconEngine {
public:
  explicit SymbolEngine(Symbol symbol) : symbol_(symbol) {}

  QIconEngine* clone() const override { return new SymbolEngine(symbol_); }

  void paint(QPainter* painter, const QRect& place, QIcon::Mode mode, QIcon::State state) override {
    const QColor ink = mode == QIcon::Disabled ? theme().line
                       : state == QIcon::On    ? theme().accent
                                               : theme().text;
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->translate(place.topLeft());
    painter->scale(place.width() / 16.0, place.height() / 16.0);
    painter->setPen(QPen(ink, 1.5, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter->setBrush(ink);
    drawSymbol(*painter, symbol_);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap picture(size);
    picture.fill(Qt::transparent);
    QPainter painter(&picture);
    paint(&painter, picture.rect(), mode, state);
    return picture;
  }

private:
  Symbol symbol_;
};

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

QIcon iconOf(Symbol symbol) {
  return QIcon(new SymbolEngine(symbol));
}

}  // namespace vinculum::ui
