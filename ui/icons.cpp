#include "ui/icons.h"

#include <QIconEngine>
#include <QPainter>
#include <QPainterPath>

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

}  // namespace

QIcon iconOf(Symbol symbol) {
  return QIcon(new SymbolEngine(symbol));
}

}  // namespace vinculum::ui
