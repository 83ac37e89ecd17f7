#include "ui/plots/chart.h"

#include <qcustomplot.h>

#include <QSvgGenerator>

#include "core/error.h"
#include "mechanics/io/output_file.h"
#include "ui/appearance.h"
#include "ui/text.h"

namespace vinculum::ui {
namespace {

using Style = Chart::Curve::Style;

constexpr QSize savedSize(720, 420);
constexpr double hugeValue = 1e100;

class Ticker : public QCPAxisTicker {
  QString getTickLabel(double tick, const QLocale&, QChar, int) override {
    return numberText(std::abs(tick) < 1e-9 * step_ ? 0 : tick, 9);
  }
  double getTickStep(const QCPRange& range) override { return step_ = QCPAxisTicker::getTickStep(range); }
  int getSubTickCount(double) override { return 0; }

  double step_ = 1;
};

QCPRange rangeOf(const std::vector<Chart::Curve>& curves, QList<double> Chart::Curve::*values,
                 bool logarithmic) {
  double low = hugeValue, high = -hugeValue;
  for (const Chart::Curve& curve : curves)
    for (const double value : curve.*values)
      if (std::abs(value) < hugeValue && (!logarithmic || value != 0)) {
        low = std::min(low, logarithmic ? std::abs(value) : value);
        high = std::max(high, logarithmic ? std::abs(value) : value);
      }
  if (logarithmic) {
    if (low > high) low = high = 1e-16;
    // Far below the rounding of the largest value lies only chance.
    low = std::max(low, std::min(1e-17, high * 1e-3));
    if (high < 1e-13 && high > 1e-17) high = 1e-13;  // and rounding should look small
    return {std::pow(10.0, std::floor(std::log10(low))) / 1.3,
            std::pow(10.0, std::floor(std::log10(high)) + 1) * 1.3};
  }
  if (low > high) return {-1, 1};
  const double size = std::max(std::abs(low), std::abs(high));
  const double room = high - low > 1e-7 * size ? 0.06 * (high - low) : size > 0 ? 0.1 * size : 1;
  return {low - room, high + room};
}

}  // namespace

class Chart::Canvas : public QCustomPlot {
public:
  explicit Canvas(Chart& chart) : chart_(chart) {
    setInteractions(QCP::iRangeDrag | QCP::iRangeZoom);
    setPlottingHints(QCP::phCacheLabels | QCP::phFastPolylines);
    setLocale(QLocale::c());
    setFocusPolicy(Qt::NoFocus);
    setAutoAddPlottableToLegend(false);
    plotLayout()->insertRow(0);
    // The legend is as narrow as its entries, and must not pass that on to the plot below it.
    auto* header = new QCPLayoutGrid;
    plotLayout()->addElement(0, 0, header);
    header->addElement(0, 0, legend);
    header->addElement(0, 1, new QCPLayoutElement(this));
    header->setColumnStretchFactor(1, 0.001);
    header->setColumnSpacing(0);
    plotLayout()->setRowStretchFactor(0, 0.001);
    plotLayout()->setRowSpacing(0);
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);
    legend->setBorderPen(Qt::NoPen);
    legend->setBrush(Qt::NoBrush);
    legend->setRowSpacing(0);
    legend->setColumnSpacing(14);
    legend->setMargins({14, 2, 4, 0});
    layer("overlay")->setMode(QCPLayer::lmLogical);
    connect(&appearance(), &Appearance::changed, this, [this] {
      restyle();
      rebuild();
    });
    restyle();
  }

  void rebuild() {
    setAxis(xAxis, x, &Curve::x);
    setAxis(yAxis, y, &Curve::y);
    legend->clearItems();
    clearPlottables();
    for (const Curve& curve : curves) addCurve(curve);
    layOutFor(size());
    if (isVisible()) replot(rpQueuedRefresh);
  }

  void arrangeLegend(int width) {
    int widest = 1;
    for (const Curve& curve : curves)
      widest = std::max(widest, QFontMetrics(legend->font()).horizontalAdvance(curve.name));
    const int entry = widest + legend->iconSize().width() + 8;
    const int columns = std::clamp(legend->itemCount(), 1, std::max(1, (width - 6) / (entry + 14)));
    legend->setWrap(columns);
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);
    for (int i = 0; i < legend->itemCount(); ++i)
      if (auto* item = legend->item(i)) item->setMaximumSize(entry + 4, QWIDGETSIZE_MAX);
    legend->setVisible(legend->itemCount() > 0);
  }

  void layOutFor(QSize size) {
    xAxis->ticker()->setTickCount(std::max(2, qRound(size.width() / (100 * appearance().scale()))));
    // Asked for fewer than three, it may give only the zero, and so no scale.
    yAxis->ticker()->setTickCount(std::clamp(qRound(size.height() / (55 * appearance().scale())), 3, 8));
    arrangeLegend(size.width());
  }

  QPointF pixelOf(QPointF point) const {
    return {xAxis->coordToPixel(shown(point.x(), xAxis)), yAxis->coordToPixel(shown(point.y(), yAxis))};
  }

  std::optional<Marker> nearestToMouse() const {
    std::optional<Marker> nearest;
    double least = 40;
    for (const Curve& curve : curves)
      for (qsizetype i = 0; mouse_ && i < curve.x.size(); ++i) {
        const QPointF point(curve.x[i], curve.y[i]);
        if (const double distance = QLineF(pixelOf(point), *mouse_).length(); distance < least) {
          least = distance;
          nearest = {point, curve.colour};
        }
      }
    return nearest;
  }

  Axis x, y;
  std::vector<Curve> curves;
  std::optional<double> cursor;
  std::vector<Marker> markers;
  bool palesFuture = true, zoomed = false;

protected:
  void paintEvent(QPaintEvent* event) override {
    QCustomPlot::paintEvent(event);
    QPainter painter(this);
    const QRectF area = axisRect()->rect();
    painter.setClipRect(area.adjusted(-5, -5, 5, 0));
    if (cursor) {
      const double at = std::clamp(xAxis->coordToPixel(*cursor), area.left() - 10, area.right() + 10);
      QColor veil = theme().canvas;
      veil.setAlpha(150);
      if (palesFuture && at < area.right())
        painter.fillRect(area.adjusted(std::max(0.0, at - area.left()), 0, 0, -1), veil);
      painter.fillRect(QRectF(at, area.top(), 1, area.height()), theme().faint);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    const auto dot = [&](const Marker& marker) {
      const QPointF place = pixelOf(marker.at);
      painter.setPen(QPen(theme().canvas, 1));
      painter.setBrush(marker.colour);
      if (area.adjusted(-2, -2, 2, 2).contains(place))
        painter.drawEllipse(place, 4 * appearance().scale(), 4 * appearance().scale());
    };
    for (const Marker& marker : markers) dot(marker);
    if (const auto nearest = nearestToMouse()) {
      dot(*nearest);
      const QString text = chart_.readOut();
      QRectF box({}, painter.fontMetrics().size(0, text) + QSize(12, 6));
      box.moveCenter(pixelOf(nearest->at) + QPointF(0, -box.height()));
      box.moveLeft(std::max(0.0, std::min(box.left(), area.right() - box.width())));
      if (box.top() < area.top()) box.translate(0, 2 * box.height());
      painter.setClipping(false);
      painter.setPen(theme().line);
      painter.setBrush(theme().raised);
      painter.drawRoundedRect(box, 4, 4);
      painter.setPen(theme().text);
      painter.drawText(box, Qt::AlignCenter, text);
    }
  }

  void resizeEvent(QResizeEvent* event) override {
    setBufferDevicePixelRatio(devicePixelRatioF());
    layOutFor(size());
    QCustomPlot::resizeEvent(event);
  }
  void showEvent(QShowEvent*) override { replot(rpQueuedRefresh); }

  void mousePressEvent(QMouseEvent* event) override {
    pressed_ = event->position();
    QCustomPlot::mousePressEvent(event);
  }
  void mouseMoveEvent(QMouseEvent* event) override {
    mouse_ = event->position();
    if (event->buttons() != Qt::NoButton && isClick(event)) return;
    QCustomPlot::mouseMoveEvent(event);
    if (event->buttons().testFlag(Qt::LeftButton)) noteZoom();
    update();
  }
  void mouseReleaseEvent(QMouseEvent* event) override {
    QCustomPlot::mouseReleaseEvent(event);
    if (event->button() == Qt::LeftButton && isClick(event) && chart_.onClick &&
        axisRect()->rect().contains(event->pos()))
      chart_.onClick(xAxis->pixelToCoord(event->position().x()));
  }
  void mouseDoubleClickEvent(QMouseEvent*) override {
    pressed_ = {-100, -100};
    chart_.resetZoom();
  }
  void wheelEvent(QWheelEvent* event) override {
    QCustomPlot::wheelEvent(event);
    noteZoom();
  }
  void leaveEvent(QEvent*) override {
    mouse_.reset();
    update();
  }

private:
  bool isClick(const QMouseEvent* event) const {
    return (event->position() - pressed_).manhattanLength() < 4;
  }

  void noteZoom() {
    zoomed = true;
    if (chart_.onZoom) chart_.onZoom();
  }

  static double shown(double value, const QCPAxis* axis) {
    value = std::isnan(value) ? value : std::clamp(value, -hugeValue, hugeValue);
    if (axis->scaleType() != QCPAxis::stLogarithmic || std::isnan(value)) return value;
    return std::max(std::abs(value), axis->range().lower);
  }

  void restyle() {
    QFont small = QApplication::font();
    small.setPixelSize(qRound(11.5 * appearance().scale()));
    setBackground(theme().canvas);
    legend->setFont(small);
    legend->setTextColor(theme().text);
    legend->setIconSize(QSize(16, 15) * appearance().scale());
    for (QCPAxis* axis : {xAxis, yAxis}) {
      axis->setBasePen(QPen(mixed(theme().line, theme().faint, 0.4)));
      axis->setTickPen(Qt::NoPen);
      axis->setSubTicks(false);
      axis->setTickLabelFont(small);
      axis->setLabelFont(small);
      axis->setTickLabelColor(theme().faint);
      axis->setLabelColor(theme().text);
      axis->setLabelPadding(axis == xAxis ? 0 : 4);
      axis->setPadding(axis == xAxis ? 4 : 8);
      axis->grid()->setPen(QPen(mixed(theme().canvas, theme().line, 0.6)));
      axis->grid()->setZeroLinePen(QPen(theme().line));
      axis->grid()->setAntialiased(false);
    }
    axisRect()->setMinimumMargins({10, 10, qRound(18 * appearance().scale()), 10});
  }

  void setAxis(QCPAxis* axis, const Axis& wanted, QList<double> Curve::*values) {
    const bool wasLogarithmic = axis->scaleType() == QCPAxis::stLogarithmic;
    if (wasLogarithmic != wanted.logarithmic || plottableCount() == 0) {
      axis->setScaleType(wanted.logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
      axis->setTicker(QSharedPointer<QCPAxisTicker>(
          wanted.logarithmic ? static_cast<QCPAxisTicker*>(new QCPAxisTickerLog) : new Ticker));
      axis->setNumberFormat(wanted.logarithmic ? "eb" : "g");
      axis->setNumberPrecision(0);
    }
    axis->setLabel(oneLine(wanted.label));
    if (!zoomed)
      axis->setRange(wanted.range ? QCPRange(wanted.range->from, wanted.range->to)
                                  : rangeOf(curves, values, wanted.logarithmic));
  }

  void addCurve(const Curve& curve) {
    // On a logarithmic axis, a zero among other values would only draw a bar down to the edge.
    const bool skipsZeros = y.logarithmic && curve.y.count(0.0) < curve.y.size();
    QList<double> xs, ys;
    for (qsizetype i = 0; i < curve.x.size(); ++i) {
      if (skipsZeros && curve.y[i] == 0) continue;
      xs << curve.x[i];
      ys << curve.y[i];
    }
    for (double& value : xs) value = shown(value, xAxis);
    double ink = 0;  // the length of the line, in heights of the plot
    for (qsizetype i = 0; i < ys.size(); ++i) {
      ys[i] = shown(ys[i], yAxis);
      if (i > 0)
        ink += std::min(1.0, std::abs(yAxis->coordToPixel(ys[i]) - yAxis->coordToPixel(ys[i - 1])) /
                                 std::max(1, height()));
    }
    // A dense scribble is slow to draw with a smooth wide pen, and looks no better for it.
    const bool isDense = ink > 40 || xs.size() > 2500;
    auto* line = new QCPCurve(xAxis, yAxis);
    line->setData(xs, ys);
    line->setPen(QPen(curve.colour, isDense ? 1 : 1.6 * appearance().scale()));
    line->setAntialiased(ink < 150);
    if (curve.style == Style::Dots) line->setLineStyle(QCPCurve::lsNone);
    if (curve.style != Style::Line)
      line->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, curve.colour,
                                            (xs.size() > 150 ? 1.5 : 4.5) * appearance().scale()));
    line->setName(oneLine(curve.name));
    if (!curve.name.isEmpty()) line->addToLegend();
  }

  Chart& chart_;
  std::optional<QPointF> mouse_;
  QPointF pressed_;
};

Chart::Chart() : canvas_(new Canvas(*this)) {
  canvas_->setObjectName("canvas");
  canvas_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(canvas_);
  setMinimumSize(140, 110);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void Chart::setCurves(const Axis& x, const Axis& y, std::vector<Curve> curves) {
  if (x.label != canvas_->x.label || y.label != canvas_->y.label || y.logarithmic != canvas_->y.logarithmic)
    canvas_->zoomed = false;
  canvas_->x = x;
  canvas_->y = y;
  canvas_->curves = std::move(curves);
  canvas_->rebuild();
}

const std::vector<Chart::Curve>& Chart::curves() const {
  return canvas_->curves;
}

void Chart::setCursorAt(std::optional<double> x, std::vector<Marker> markers, bool palesFuture) {
  canvas_->cursor = x;
  canvas_->markers = std::move(markers);
  canvas_->palesFuture = palesFuture;
  canvas_->update();
}

std::optional<Chart::Range> Chart::zoom() const {
  if (!canvas_->zoomed) return std::nullopt;
  return Range{canvas_->xAxis->range().lower, canvas_->xAxis->range().upper};
}

void Chart::resetZoom() {
  canvas_->zoomed = false;
  canvas_->rebuild();
  if (onZoom) onZoom();
}

QString Chart::readOut() const {
  const auto nearest = canvas_->nearestToMouse();
  return nearest ? numberText(nearest->at.x(), 6) + ",  " + numberText(nearest->at.y(), 6) : QString();
}

QImage Chart::picture(QSize size) {
  const double scale = std::max(1.0, size.height() / static_cast<double>(savedSize.height()));
  const QSize logical(qCeil(size.width() / scale), qCeil(size.height() / scale));
  canvas_->layOutFor(logical);
  QImage image = canvas_->toPixmap(logical.width(), logical.height(), scale).toImage().copy({{}, size});
  canvas_->layOutFor(canvas_->size());
  return image;
}

void Chart::save(const QString& path) {
  const QString ending = QFileInfo(path).suffix().toLower();
  if (ending != "png" && ending != "svg" && ending != "pdf")
    throw Error(Failure::Input, "a plot's file must end in .png, .svg or .pdf");
  OutputFile file(path.toStdString());
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  const auto paintOn = [&](QPaintDevice* device) {
    QCPPainter painter(device);
    painter.setMode(QCPPainter::pmVectorized);
    painter.setMode(QCPPainter::pmNoCaching);
    painter.setWindow({{}, savedSize});
    canvas_->toPainter(&painter, savedSize.width(), savedSize.height());
  };
  canvas_->layOutFor(savedSize);
  if (ending == "png") {
    picture(2 * savedSize).save(&buffer, "PNG");
  } else if (ending == "svg") {
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    svg.setSize(savedSize);
    svg.setViewBox(QRect({}, savedSize));
    paintOn(&svg);
  } else {
    QPdfWriter pdf(&buffer);
    pdf.setResolution(96);
    pdf.setPageSize(QPageSize(QSizeF(savedSize) * 72 / 96, QPageSize::Point, {}, QPageSize::ExactMatch));
    pdf.setPageMargins({});
    paintOn(&pdf);
  }
  canvas_->rebuild();
  file.write({buffer.data().constData(), static_cast<std::size_t>(buffer.size())});
  file.commit();
}

}  // namespace vinculum::ui
