#pragma once

#include <QImage>
#include <QTimer>
#include <QWidget>

#include <memory>
#include <optional>

#include "mechanics/drawing/picking.h"
#include "ui/viewport/stage.h"

namespace vinculum::ui {

class Renderer;
class Playback;
struct Overlay;

/// The 3D view, with its camera and the mouse's hold on the mechanism.
class Viewport : public QWidget {
public:
  enum class Side { Own, Front, Right, Top };

  explicit Viewport(Playback& playback);
  ~Viewport() override;

  const Extras& extras() const { return extras_; }
  void setExtras(const Extras& extras);
  /// Also frames the scene again.
  void lookFrom(Side side);
  /// Until the user moves the camera, it keeps the whole motion in the picture.
  void frameAutomatically();
  void toggleFollowing();
  /// Takes hold of the next shape, for the arrow keys to move.
  void holdNext();

  const Camera& camera() const { return camera_; }
  /// Of the time on show, without the grid.
  const Drawing& drawing();
  /// Of the time on show, smoothed, in pixels of its own.
  QImage picture(QSize size, bool withTime = false);
  /// Empty if VTK draws the view, else the reason why a simpler drawing stands in.
  const QString& whySimplified();
  /// All the processor time of the GUI thread that went into rasterising.
  double renderSeconds() const { return renderSeconds_; }

protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

private:
  enum class Drag { None, Orbit, Pan, Shape };

  void makeStage(bool newCamera);
  void invalidate();
  void compose();
  void aim(double aspect, bool gently);
  bool following() const;
  QImage rasterise(QSize size, double pixelRatio, bool smooth);
  Overlay overlay();
  std::optional<Hit> shapeAt(QPointF pixel);
  void hold(int shape, Point point);
  void pan(QPointF pixels);
  void zoom(double factor, QPointF pixel);

  Playback& playback_;
  std::unique_ptr<Renderer> renderer_;
  std::optional<QString> whySimplified_;
  std::optional<Stage> stage_;
  Extras extras_;
  Drawing drawing_;
  bool composed_ = false;
  double square_ = 0;

  Camera camera_;
  bool automatic_ = true, jump_ = true;
  std::optional<bool> follow_;  // the user's choice
  Point followed_;

  QImage image_;
  bool current_ = false, still_ = false;
  QTimer pause_, rest_;
  double renderSeconds_ = 0;

  Drag drag_ = Drag::None;
  QPointF lastMouse_;
};

}  // namespace vinculum::ui
