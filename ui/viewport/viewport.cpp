#include "ui/viewport/viewport.h"

#include <QPainter>

#include <ctime>

#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/viewport/overlay.h"
#include "ui/viewport/renderer.h"
#include "ui/viewport/sketch.h"

namespace vinculum::ui {
namespace {

constexpr int largestSmoothed = 4096;

double threadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

double aspectOf(QSize size) {
  return static_cast<double>(std::max(1, size.width())) / std::max(1, size.height());
}

}  // namespace

Viewport::Viewport(Playback& playback) : playback_(playback) {
  setObjectName("viewport");
  setAccessibleName("View of the mechanism");
  setAttribute(Qt::WA_OpaquePaintEvent);
  setFocusPolicy(Qt::StrongFocus);
  setMouseTracking(true);
  setMinimumSize(200, 120);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);

  connect(&playback, &Playback::sceneChanged, this,
          [this](SceneChange kind) { makeStage(kind == SceneChange::Fresh); });
  connect(&playback, &Playback::runsReplaced, this, [this] { makeStage(false); });
  connect(&appearance(), &Appearance::changed, this, [this] { makeStage(false); });
  connect(&playback, &Playback::advanced, this, &Viewport::invalidate);
  connect(&playback, &Playback::restarted, this, [this] {
    if (stage_) stage_->startAgain();
  });

  // After a slow picture the rest of the window gets its turn, and once nothing moves the edges are smoothed.
  pause_.setSingleShot(true);
  connect(&pause_, &QTimer::timeout, this, [this] {
    if (!current_) update();
  });
  rest_.setSingleShot(true);
  rest_.setInterval(250);
  connect(&rest_, &QTimer::timeout, this, [this] {
    if (playback_.playing() || playback_.showsClip() || !renderer_ || !renderer_->isSoftware()) return;
    still_ = true;
    current_ = false;
    update();
  });
}

Viewport::~Viewport() = default;

void Viewport::makeStage(bool newCamera) {
  const bool hadStage = stage_.has_value();
  stage_.reset();
  drawing_ = {};
  if (playback_.scene() && playback_.scene()->system) stage_.emplace(playback_.scene(), theme());
  if (stage_ && (newCamera || !hadStage)) {
    follow_.reset();
    lookFrom(Side::Own);
  }
  invalidate();
}

void Viewport::invalidate() {
  composed_ = current_ = still_ = false;
  rest_.start();
  if (!pause_.isActive()) update();
}

void Viewport::setExtras(const Extras& extras) {
  extras_ = extras;
  invalidate();
}

void Viewport::lookFrom(Side side) {
  if (!stage_) return;
  camera_ = stage_->camera();
  if (side != Side::Own) {
    const Point up = camera_.up, toward = std::abs(up.z) > 0.7 ? Point{0, -1, 0} : Point{0, 0, 1};
    const Point front = unit(toward - dot(toward, up) * up);
    camera_.from = side == Side::Front ? front : side == Side::Right ? cross(up, front) : up;
    camera_.parallel = true;
  }
  frameAutomatically();
}

void Viewport::frameAutomatically() {
  automatic_ = jump_ = true;
  invalidate();
}

bool Viewport::following() const {
  return follow_.value_or(stage_->shouldFollow());
}

void Viewport::toggleFollowing() {
  if (!stage_) return;
  follow_ = !following();
  frameAutomatically();
}

void Viewport::compose() {
  if (std::exchange(composed_, true) || !stage_) return;
  std::vector<Stage::Actor> actors;
  const std::size_t count = playback_.showsClip() ? 1 : playback_.runs().size();
  for (std::size_t i = 0; i < count; ++i) {
    const Playback::Instant& instant = playback_.instants()[i];
    actors.push_back({&instant.frame, instant.parameters,
                      playback_.showsClip() ? nullptr : &playback_.runs()[i]->history()});
  }
  if (!actors[0].parameters) {
    const LoadedScene& scene = *playback_.scene();
    actors[0] = {&scene.previewFrames[0],
                 std::make_shared<const std::vector<double>>(scene.system->parameters())};
  }
  drawing_ = stage_->draw(actors, extras_);

  if (const Hand& hand = playback_.hand(); hand.holding()) {
    const Shape::Kind kind = playback_.scene()->system->model().shapes[hand.shape()].kind;
    const Point held = toWorld(kind, stage_->placement().poses[hand.shape()], hand.local());
    const double pixel = camera_.pixelAt(held, size());
    const Colour colour = toColour(theme().text);
    if (playback_.playing())
      drawing_.addSpring(held, hand.target(), 6 * pixel, colour, 6);
    else
      drawing_.addRod(held, hand.target(), pixel, colour);
    drawing_.solids.push_back({Drawing::Form::Sphere, hand.target(), 9 * pixel * Point{1, 1, 1}, {}, colour});
  }
}

const Drawing& Viewport::drawing() {
  compose();
  drawing_.grid.clear();
  return drawing_;
}

void Viewport::aim(double aspect, bool gently) {
  // The ground must not slide from under the hand.
  const Point travel = stage_->placement().follow - std::exchange(followed_, stage_->placement().follow);
  if (playback_.hand().holding()) return;
  if (following() && isDrawable(travel)) camera_.target = camera_.target + travel;
  if (!automatic_) return;
  Camera wanted = camera_;
  stage_->frame(wanted, aspect, following());
  const double gap = length(wanted.target - camera_.target) + std::abs(wanted.reach - camera_.reach);
  if (!std::isfinite(gap)) return;
  const bool arrives = std::exchange(jump_, false) || !gently || gap < 0.003 * wanted.reach;
  const double share = arrives ? 1 : 0.25;
  camera_.target = camera_.target + share * (wanted.target - camera_.target);
  camera_.reach += share * (wanted.reach - camera_.reach);
  if (!arrives) current_ = false;
}

const QString& Viewport::whySimplified() {
  if (!whySimplified_) renderer_ = Renderer::create(whySimplified_.emplace());
  return *whySimplified_;
}

QImage Viewport::rasterise(QSize size, double pixelRatio, bool smooth) {
  drawing_.grid.clear();
  square_ = extras_.grid ? stage_->addGrid(drawing_, camera_, aspectOf(size)) : 0;
  const double lineWidth = pixelRatio * appearance().scale();
  const double before = threadSeconds();
  QImage image;
  if (!whySimplified().isEmpty())
    image = sketch(drawing_, camera_, size, lineWidth, theme().canvas);
  else if (smooth && 2 * std::max(size.width(), size.height()) <= largestSmoothed)
    image = renderer_->render(drawing_, camera_, 2 * size, 2 * lineWidth, theme().canvas)
                .scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
  else
    image = renderer_->render(drawing_, camera_, size, lineWidth, theme().canvas);
  renderSeconds_ += threadSeconds() - before;
  image.setDevicePixelRatio(pixelRatio);
  return image;
}

Overlay Viewport::overlay() {
  Overlay result{.axes = extras_.grid};
  const auto& runs = playback_.runs();
  for (int i = 0; runs.size() > 1 && !playback_.showsClip() && i < std::ssize(runs); ++i)
    result.legend.push_back(
        {toColour(theme().series(i)),
         toQt(describeMethod(runs[i]->settings())) + (runs[i]->failure().empty() ? "" : " (failed)")});
  const Survey& survey = stage_->survey();
  if (extras_.velocities)
    result.legend.push_back({toColour(theme().green()), "velocity, up to " + numberText(survey.fastest, 3)});
  if (extras_.forces)
    result.legend.push_back(
        {toColour(theme().red()), survey.strongest > 0
                                      ? "constraint force, up to " + numberText(survey.strongest, 3)
                                      : "no constraint force on any x, y, z coordinates"});
  if (square_ > 0) result.corner = "grid " + numberText(square_);
  return result;
}

QImage Viewport::picture(QSize size, bool withTime) {
  if (!stage_) return {};
  compose();
  const Camera onScreen = camera_;
  aim(aspectOf(size), false);
  const double pixelRatio = std::max(1.0, size.height() / 720.0);
  QImage image = rasterise(size, pixelRatio, true);
  Overlay words = overlay();
  if (withTime)
    words.corner = "t = " + QString::number(playback_.time(), 'f',
                                            std::max(0, 2 - qRound(std::log10(playback_.speed()))));
  QPainter painter(&image);
  painter.setFont(font());
  words.paint(painter, QSizeF(size) / pixelRatio, camera_, drawing_.labels);
  painter.end();
  image.setDevicePixelRatio(1);
  if (automatic_) {
    camera_ = onScreen;
    jump_ = true;
  }
  return image;
}

void Viewport::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  if (!stage_) {
    painter.fillRect(rect(), theme().canvas);
    return;
  }
  const double ratio = devicePixelRatioF();
  if (!std::exchange(current_, true) || image_.devicePixelRatio() != ratio) {
    QElapsedTimer clock;
    clock.start();
    const bool onScreen = !window()->testAttribute(Qt::WA_DontShowOnScreen);
    compose();
    aim(aspectOf(size()), onScreen);
    const bool isFast = whySimplified().isEmpty() && !renderer_->isSoftware() && ratio < 1.5;
    image_ =
        rasterise({qCeil(width() * ratio), qCeil(height() * ratio)}, ratio, still_ || isFast || !onScreen);
    pause_.start(static_cast<int>(std::clamp<qint64>(clock.elapsed() / 3, 1, 100)));
  }
  painter.drawImage(QPointF(), image_);
  Overlay words = overlay();
  if (!whySimplified().isEmpty())
    words.corner = "Simplified drawing. The 3D view is off: " + whySimplified() + ".";
  words.paint(painter, size(), camera_, drawing_.labels);
}

void Viewport::resizeEvent(QResizeEvent*) {
  jump_ = true;
  invalidate();
}

}  // namespace vinculum::ui
