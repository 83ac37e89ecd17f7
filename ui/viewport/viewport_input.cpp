// The half of Viewport that answers the mouse and the keys.

#include <QMouseEvent>

#include "ui/session/playback.h"
#include "ui/viewport/viewport.h"

namespace vinculum::ui {
namespace {

constexpr double radiansPerPixel = 0.007, pixelsPerKey = 20, pickingMargin = 5;

QPointF arrowOf(int key) {
  switch (key) {
    case Qt::Key_Left: return {-1, 0};
    case Qt::Key_Right: return {1, 0};
    case Qt::Key_Up: return {0, -1};
    case Qt::Key_Down: return {0, 1};
    default: return {};
  }
}

}  // namespace

std::optional<Hit> Viewport::shapeAt(QPointF pixel) {
  if (!stage_ || playback_.scene()->solution || playback_.showsClip()) return std::nullopt;
  const Point through = camera_.unproject(pixel, camera_.target, size());
  const Point sight = camera_.sightTo(through);
  const Point origin = camera_.parallel ? through - 100 * camera_.distance() * sight : camera_.eye();
  return firstHit(drawing_, origin, sight, pickingMargin * camera_.pixelAt(through, size()),
                  stage_->grippable());
}

void Viewport::hold(int shape, Point point) {
  const Shape::Kind kind = playback_.scene()->system->model().shapes[shape].kind;
  const Pose& pose = stage_->placement().poses[shape];
  // A ball is taken by its middle: off it, the hand would set it spinning.
  const Point local = kind == Shape::Kind::Sphere ? Point{} : toLocal(kind, pose, point);
  playback_.grab(shape, local, toWorld(kind, pose, local));
  invalidate();
}

void Viewport::holdNext() {
  if (!stage_) return;
  // Grey shapes are pins and the like, so they are passed over if there are others.
  std::vector<bool> grippable = stage_->grippable();
  const std::vector<Shape>& shapes = playback_.scene()->system->model().shapes;
  for (std::size_t i = 0; i < shapes.size(); ++i) grippable[i] = grippable[i] && shapes[i].colour != "grey";
  if (std::count(grippable.begin(), grippable.end(), true) == 0) grippable = stage_->grippable();
  const auto count = static_cast<int>(grippable.size());
  // Backwards, since the shape that matters most is usually the last.
  const int after = playback_.hand().holding() ? playback_.hand().shape() : count;
  for (int i = 1; i <= count; ++i)
    if (const int shape = (after - i + count) % count; grippable[shape]) {
      const Pose& pose = stage_->placement().poses[shape];
      const bool isRod = shapes[shape].kind == Shape::Kind::Rod;
      hold(shape, isRod ? pose.to : pose.at);
      setFocus();
      return;
    }
}

void Viewport::pan(QPointF pixels) {
  const QPointF middle = QRectF(rect()).center();
  camera_.target = camera_.unproject(middle - pixels, camera_.target, size());
  automatic_ = false;
}

void Viewport::zoom(double factor, QPointF pixel) {
  const double whole = stage_->survey().all.longest();
  factor =
      std::clamp(camera_.reach * factor, std::min(camera_.reach, 1e-5 * whole), 1e3 * whole) / camera_.reach;
  const Point fixed = camera_.unproject(pixel, camera_.target, size());
  camera_.target = fixed + factor * (camera_.target - fixed);
  camera_.reach *= factor;
  automatic_ = false;
}

void Viewport::mousePressEvent(QMouseEvent* event) {
  if (!stage_ || drag_ == Drag::Shape) return;
  lastMouse_ = event->position();
  const bool pans = event->button() != Qt::LeftButton || event->modifiers().testFlag(Qt::ShiftModifier);
  drag_ = pans ? Drag::Pan : Drag::Orbit;
  if (const auto hit =
          pans || event->modifiers().testFlag(Qt::ControlModifier) ? std::nullopt : shapeAt(lastMouse_)) {
    drag_ = Drag::Shape;
    hold(hit->shape, hit->at);
    setCursor(Qt::ClosedHandCursor);
  }
}

void Viewport::mouseMoveEvent(QMouseEvent* event) {
  const QPointF move = event->position() - lastMouse_;
  // A click that slips a little must not tip a flat scene.
  if (drag_ == Drag::Orbit && camera_.parallel && move.manhattanLength() < 12) return;
  lastMouse_ = event->position();
  if (drag_ == Drag::None || !stage_) {
    setCursor(shapeAt(lastMouse_) ? Qt::OpenHandCursor : Qt::ArrowCursor);
    return;
  }
  if (drag_ == Drag::Shape)
    playback_.hand().moveTo(camera_.unproject(lastMouse_, playback_.hand().target(), size()));
  if (drag_ == Drag::Pan) pan(move);
  if (drag_ == Drag::Orbit) {
    camera_.orbit(-radiansPerPixel * move.x(), radiansPerPixel * move.y());
    automatic_ = false;
  }
  invalidate();
}

void Viewport::mouseReleaseEvent(QMouseEvent* event) {
  if (event->buttons() != Qt::NoButton) return;
  if (std::exchange(drag_, Drag::None) == Drag::Shape) playback_.hand().release();
  unsetCursor();
  invalidate();
}

void Viewport::mouseDoubleClickEvent(QMouseEvent* event) {
  if (shapeAt(event->position()))
    mousePressEvent(event);
  else
    lookFrom(Side::Own);
}

void Viewport::wheelEvent(QWheelEvent* event) {
  if (!stage_) return;
  zoom(std::pow(1.15, -event->angleDelta().y() / 120.0), event->position());
  invalidate();
}

bool Viewport::event(QEvent* event) {
  if (event->type() == QEvent::ShortcutOverride && playback_.hand().holding() &&
      static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape) {
    event->accept();
    return true;
  }
  return QWidget::event(event);
}

void Viewport::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const QPointF move = pixelsPerKey * arrowOf(key);
  Hand& hand = playback_.hand();
  if (!stage_) return QWidget::keyPressEvent(event);
  if (hand.holding() && (key == Qt::Key_Escape || key == Qt::Key_Return))
    hand.release();
  else if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus)
    zoom(key == Qt::Key_Minus ? 1.15 : 1 / 1.15, QRectF(rect()).center());
  else if (move.isNull())
    return QWidget::keyPressEvent(event);
  else if (hand.holding())
    hand.moveTo(camera_.unproject(camera_.project(hand.target(), size()) + move, hand.target(), size()));
  else if (event->modifiers().testFlag(Qt::ShiftModifier))
    pan(move);
  else
    camera_.orbit(-radiansPerPixel * move.x(), radiansPerPixel * move.y());
  invalidate();
}

}  // namespace vinculum::ui
