#include "ui/viewport/stage.h"

#include <map>

namespace vinculum::ui {
namespace {

using Kind = Shape::Kind;

constexpr History::Index longestTrail = 1500, mostTrailPoints = 20'000, mostFlashRows = 100;
constexpr double longestFlash = 0.25;  // in the scene's time

std::vector<Colour> coloursOf(const Model& model, const Placer& placer, const Theme& theme) {
  std::map<std::string, QColor> byFamily;
  int next = 0;
  std::vector<Colour> colours;
  for (const Shape& shape : model.shapes) {
    const std::string family = shape.name.substr(0, shape.name.find('['));
    const bool moves = placer.moves(static_cast<int>(colours.size()));
    QColor colour = theme.named(shape.colour);
    if (!colour.isValid() && moves && (isSolid(shape.kind) || shape.kind == Kind::Trail)) {
      if (!byFamily.contains(family) || family.empty()) byFamily[family] = theme.series(next++);
      colour = byFamily[family];
    }
    if (!colour.isValid()) colour = shape.kind == Kind::Label ? theme.text : theme.grey();
    // A black tyre must not vanish in the dark theme.
    if (theme.dark && colour.value() < 90) colour = mixed(colour, theme.faint, 0.35);
    colours.push_back(toColour(colour, shape.opacity));
  }
  return colours;
}

}  // namespace

Colour toColour(const QColor& colour, double opacity) {
  const auto byte = [](int value) { return static_cast<std::uint8_t>(value); };
  return {byte(colour.red()), byte(colour.green()), byte(colour.blue()), byte(qRound(255 * opacity))};
}

Stage::Stage(std::shared_ptr<const LoadedScene> scene, const Theme& theme)
    : scene_(std::move(scene)),
      theme_(theme),
      placer_(*scene_->placer),
      survey_(scene_->survey),
      placement_(placer_(scene_->previewFrames.front())),
      colours_(coloursOf(scene_->system->model(), placer_, theme)) {
  for (int i = 0; i < std::ssize(colours_); ++i) grippable_.push_back(placer_.grippable(i));
}

void Stage::use(const Parameters& parameters) {
  if (parameters == parameters_) return;
  parameters_ = parameters;
  placer_.setParameters(*parameters);
}

Drawing Stage::draw(const std::vector<Actor>& actors, const Extras& extras) {
  const Model& model = scene_->system->model();
  Drawing drawing;
  traces_.resize(actors.size());
  for (int run = 0; run < std::ssize(actors); ++run) {
    const Actor& actor = actors[run];
    if (!actor.parameters) continue;
    use(actor.parameters);
    const Placement& placement = placer_(*actor.frame);
    // When runs are compared, colour tells them apart, here as in the plots.
    std::vector<Colour> colours = colours_;
    for (int i = 0; actors.size() > 1 && i < std::ssize(colours); ++i) {
      const Kind kind = model.shapes[i].kind;
      const bool isPart =
          placer_.grippable(i) ||
          (placer_.moves(i) && (kind == Kind::Spring || kind == Kind::Trail || kind == Kind::Rope));
      if (run > 0)
        colours[i] = toColour(theme_.series(run), isPart ? 0.55 : 0);
      else if (isPart && kind != Kind::Spring)
        colours[i] = toColour(theme_.series(0), colours[i].alpha / 255.0);
    }
    if (run == 0) {
      placement_ = placement;
      survey_.include(model, placer_, placement);
      addArrows(drawing, extras);
    }
    const std::size_t firstSolid = drawing.solids.size();
    drawing.addShapes(model, placement, survey_, colours);
    // A ghost that keeps up with the main run hides inside it.
    for (std::size_t i = firstSolid; run > 0 && i < drawing.solids.size(); ++i) {
      Point& size = drawing.solids[i].size;
      size = size - 0.06 * std::min({size.x, size.y, size.z}) * Point{1, 1, 1};
    }
    if (extras.trails && actor.history != nullptr) addTrails(drawing, actor, traces_[run], colours);
    if (run == 0 && actor.history != nullptr) addImpacts(drawing, actor, extras);
  }
  return drawing;
}

double Stage::longestArrow() const {
  const double size =
      std::min(survey_.all.longest(), 3 * survey_.aboutFocus.longest() + 20 * survey_.ballRadius);
  const double count = std::max(1.0, static_cast<double>(placement_.vectors.size()) / 10);
  return 0.3 * size / std::sqrt(count);
}

void Stage::addArrow(Drawing& drawing, Point at, Point vector, double largest, const QColor& colour) const {
  if (length(vector) <= 1e-3 * largest) return;
  const double longest = longestArrow(), radius = 0.022 * longest;
  // In a plane, an arrow along a rod would be hidden in it.
  const Point tail = survey_.planar ? Point{at.x, at.y, survey_.all.high.z + radius} : at;
  drawing.addArrow(tail, tail + longest / largest * vector, radius, toColour(colour));
}

void Stage::addArrows(Drawing& drawing, const Extras& extras) const {
  for (const Vectors& vectors : placement_.vectors) {
    if (extras.velocities) addArrow(drawing, vectors.at, vectors.velocity, survey_.fastest, theme_.green());
    if (extras.forces) addArrow(drawing, vectors.at, vectors.force, survey_.strongest, theme_.red());
  }
  for (const Touching& touch : placement_.touches)
    if (extras.forces) addArrow(drawing, touch.at, touch.force, survey_.strongest, theme_.red());
}

// An impact lasts no time, so it lingers: as a flash that spreads and fades, and among the forces as an
// arrow.
void Stage::addImpacts(Drawing& drawing, const Actor& actor, const Extras& extras) {
  const Model& model = scene_->system->model();
  const History& history = *actor.history;
  if (model.contacts.empty() || history.empty()) return;
  const double span = model.settings.end - model.settings.start;
  const double lingering = std::min(longestFlash, std::isfinite(span) && span > 0 ? span / 30 : longestFlash);
  const History::Index last = history.rowAt(actor.frame->time);
  Frame frame;
  for (History::Index row = last; row >= std::max(history.first(), last - mostFlashRows); --row) {
    const double age = (actor.frame->time - history.time(row)) / lingering;
    if (age >= 1) break;
    history.read(row, frame);
    if (!placer_.hasImpact(frame)) continue;
    use(history.parameters(row));
    const Placement& placement = placer_(frame);
    survey_.include(model, placer_, placement);
    for (const Touching& touch : placement.touches) {
      const double size =
          0.4 * longestArrow() * std::sqrt(length(touch.impulse) / survey_.hardest) * (0.5 + age);
      if (size > 0 && isDrawable(touch.at)) {
        drawing.solids.push_back({Drawing::Form::Sphere,
                                  touch.at,
                                  {size, size, size},
                                  {},
                                  toColour(theme_.named("yellow"), 0.8 * (1 - age))});
      }
      if (extras.forces) addArrow(drawing, touch.at, touch.impulse, survey_.hardest, theme_.named("orange"));
    }
    for (const Vectors& vectors : placement.vectors)
      if (extras.forces)
        addArrow(drawing, vectors.at, vectors.impulse, survey_.hardest, theme_.named("orange"));
  }
}

void Stage::updateTrace(Trace& trace, const History& history, double time) {
  const History::Index span =
      std::clamp<History::Index>(mostTrailPoints / std::ssize(placer_.trails()), 2, longestTrail);
  const History::Index end = history.rowAt(time) + 1, first = std::max(history.first(), end - span);
  const History::Index valid =
      trace.history == &history ? std::min(end, history.unchangedSince(trace.revision)) : 0;
  while (!trace.rows.empty() && trace.first + std::ssize(trace.rows) > valid) trace.rows.pop_back();
  for (; !trace.rows.empty() && trace.first < first; ++trace.first) trace.rows.pop_front();
  if (trace.rows.empty()) trace.first = first;
  trace.history = &history;
  trace.revision = history.revision();

  Frame frame;
  const auto endsAt = [&](History::Index row) {
    history.read(row, frame);
    use(history.parameters(row));
    return placer_.trailEnds(frame);
  };
  while (trace.first > first) trace.rows.push_front(endsAt(--trace.first));
  while (trace.first + std::ssize(trace.rows) < end)
    trace.rows.push_back(endsAt(trace.first + std::ssize(trace.rows)));
}

void Stage::addTrails(Drawing& drawing, const Actor& actor, Trace& trace,
                      const std::vector<Colour>& colours) {
  const std::vector<int>& trails = placer_.trails();
  if (trails.empty() || actor.history->empty()) return;
  const std::vector<double> now = placer_.trailEnds(*actor.frame);
  updateTrace(trace, *actor.history, actor.frame->time);
  const auto span = static_cast<double>(std::min(longestTrail, mostTrailPoints / std::ssize(trails) + 2));
  for (std::size_t k = 0; k < trails.size(); ++k) {
    Colour colour = colours[trails[k]];
    colour.alpha = 255;
    Drawing::Line& line = drawing.trails.emplace_back();
    const auto add = [&](const std::vector<double>& ends, double age) {
      const Point point{ends[3 * k], ends[3 * k + 1], ends[3 * k + 2]};
      if (!isDrawable(point)) return;
      line.points.push_back(point);
      line.colours.push_back(mixed(colour, toColour(theme_.canvas), 0.1 + 0.8 * age * age));
    };
    auto left = static_cast<double>(trace.rows.size());
    for (const std::vector<double>& ends : trace.rows) add(ends, left-- / span);
    add(now, 0);
  }
}

double Stage::addGrid(Drawing& drawing, const Camera& camera, double aspect) const {
  const Point normal = survey_.planar ? Point{0, 0, 1} : survey_.up;
  const Point across = std::abs(normal.x) < 0.9 ? Point{1, 0, 0} : Point{0, 1, 0};
  const Point first = unit(across - dot(across, normal) * normal), second = cross(normal, first);
  double level = Bounds::far;
  for (int i = 0; i < 8; ++i) level = std::min(level, dot(survey_.all.corner(i), normal));
  level -= 0.002 * camera.reach;

  const bool fillsView = survey_.planar && camera.parallel;
  const double radius = camera.reach * (fillsView ? std::max(1.0, aspect) : 2.2);
  const double square = roundedDown(std::max(camera.reach / 2.5, radius / 30));
  const int steps = fillsView ? 1 : 16;
  for (const auto& [along, aside] : {std::pair{first, second}, {second, first}}) {
    const double middle = dot(camera.target, aside);
    for (int n = 0; n <= 2 * radius / square; ++n) {
      const double index = std::ceil((middle - radius) / square) + n;
      const QColor ink = mixed(theme_.canvas, theme_.faint, index == 0 ? 0.42 : fillsView ? 0.13 : 0.27);
      Drawing::Line& line = drawing.grid.emplace_back();
      for (int i = -steps; i <= steps; ++i) {
        const double offset = radius * i / steps;
        const double away =
            fillsView ? 0 : std::min(1.0, std::hypot(offset, index * square - middle) / radius);
        line.points.push_back(level * normal + index * square * aside +
                              (dot(camera.target, along) + offset) * along);
        line.colours.push_back(toColour(mixed(ink, theme_.canvas, away * away)));
      }
    }
  }
  return square;
}

Camera Stage::camera() const {
  return {.from = survey_.from, .up = survey_.up, .parallel = survey_.planar};
}

void Stage::frame(Camera& camera, double aspect, bool follow) const {
  const Bounds& near = survey_.aboutFocus;
  if (!follow || near.longest() == 0) {
    camera.fit(follow ? scene_->survey.all : survey_.all, aspect);
    if (follow) camera.target = placement_.follow;
    return;
  }
  camera.fit(near, aspect);
  camera.target = camera.target + placement_.follow;
  camera.reach *= 1.7;
}

bool Stage::shouldFollow() const {
  return survey_.follows ||
         survey_.all.longest() > 4 * std::max(scene_->survey.all.longest(), survey_.aboutFocus.longest());
}

}  // namespace vinculum::ui
