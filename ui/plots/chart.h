#pragma once

#include <QColor>
#include <QList>
#include <QPointF>
#include <QWidget>

#include <functional>
#include <optional>
#include <vector>

namespace vinculum::ui {

/// One plot, with zoom, read-out, legend and a cursor. It keeps QCustomPlot to itself.
class Chart : public QWidget {
public:
  struct Range {
    double from = 0, to = 1;
  };
  struct Axis {
    QString label;
    bool logarithmic = false;    // sizes are then shown, and zeros lie on the bottom edge
    std::optional<Range> range;  // else that of the curves
  };
  struct Curve {
    enum class Style { Line, Dots, LineAndDots };

    QString name;  // for the legend; may be empty
    QColor colour;
    QList<double> x, y;
    Style style = Style::Line;
  };
  struct Marker {
    QPointF at;
    QColor colour;
  };

  Chart();

  void setCurves(const Axis& x, const Axis& y, std::vector<Curve> curves);
  const std::vector<Curve>& curves() const;
  /// Cheap: the curves are not drawn again. What lies to the right of x is paled, if it is yet to come.
  void setCursorAt(std::optional<double> x, std::vector<Marker> markers, bool palesFuture = true);
  /// The x that the user has zoomed to, if any.
  std::optional<Range> zoom() const;
  void resetZoom();
  /// The nearest point to the mouse, as shown beside it.
  QString readOut() const;

  QImage picture(QSize size);
  /// As PNG, SVG or PDF, by the ending. Throws Error(Failure::File).
  void save(const QString& path);

  std::function<void()> onZoom;
  std::function<void(double x)> onClick;

private:
  class Canvas;
  Canvas* canvas_;
};

}  // namespace vinculum::ui
