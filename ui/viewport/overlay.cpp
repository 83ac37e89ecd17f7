#include "ui/viewport/overlay.h"

#include <QPainter>

#include "ui/appearance.h"
#include "ui/text.h"

namespace vinculum::ui {
namespace {

void drawCentred(QPainter& painter, QPointF centre, const QString& text) {
  painter.drawText(QRectF(centre, centre), Qt::AlignCenter | Qt::TextDontClip, text);
}

void drawAxes(QPainter& painter, QPointF origin, double span, const Camera& camera) {
  const std::tuple<Point, const char*, QColor> axes[] = {{{1, 0, 0}, "x", theme().red()},
                                                         {{0, 1, 0}, "y", theme().green()},
                                                         {{0, 0, 1}, "z", theme().series(0)}};
  for (const auto& [axis, name, colour] : axes) {
    const QPointF direction(dot(axis, camera.right()), -dot(axis, camera.top()));
    const double seen = std::hypot(direction.x(), direction.y());
    if (seen < 0.1) continue;
    painter.setPen(QPen(colour, span / 16, Qt::SolidLine, Qt::RoundCap));
    painter.drawLine(origin, origin + span * direction);
    drawCentred(painter, origin + span * (1 + 0.35 / seen) * direction, name);
  }
}

}  // namespace

void Overlay::paint(QPainter& painter, QSizeF size, const Camera& camera,
                    const std::vector<Drawing::Label>& labels) const {
  painter.setRenderHint(QPainter::Antialiasing);
  const double line = painter.fontMetrics().height();
  for (const Drawing::Label& label : labels) {
    painter.setPen(QColor(label.colour.red, label.colour.green, label.colour.blue));
    drawCentred(painter, camera.project(label.at, size), toQt(label.text));
  }
  if (axes) drawAxes(painter, {2.6 * line, size.height() - 2.4 * line}, 1.5 * line, camera);

  QPointF place(1.3 * line, 1.3 * line);
  for (const Key& key : legend) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(key.colour.red, key.colour.green, key.colour.blue));
    painter.drawEllipse(place, 0.33 * line, 0.33 * line);
    painter.setPen(theme().text);
    painter.drawText(QRectF(place + QPointF(0.8 * line, 0), QSizeF(0, 0)),
                     Qt::AlignVCenter | Qt::TextDontClip, key.text);
    place.ry() += 1.3 * line;
  }
  painter.setPen(theme().faint);
  painter.drawText(QRectF({}, size).adjusted(5 * line, 0, -0.8 * line, -0.5 * line),
                   Qt::AlignRight | Qt::AlignBottom | Qt::TextWordWrap, corner);
}

}  // namespace vinculum::ui
