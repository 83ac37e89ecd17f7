#include "mechanics/drawing/survey.h"

#include <chrono>

#include "mechanics/simulation/simulation.h"

namespace vinculum {
namespace {

using Kind = Shape::Kind;

bool hasTwoEnds(Kind kind) {
  return kind == Kind::Rod || kind == Kind::Spring || kind == Kind::Arrow || kind == Kind::Rope;
}

Bounds boundsOf(Kind kind, const Pose& pose, double ballRadius) {
  Bounds bounds;
  const auto addAbout = [&](Point centre, Point half) {
    bounds.add(centre - half);
    bounds.add(centre + half);
  };
  if (kind == Kind::Curve || kind == Kind::Surface) {
    for (const Point point : pose.points) bounds.add(point);
  } else if (kind == Kind::Box || pose.mesh) {
    const Bounds box = pose.mesh ? pose.mesh->bounds : Bounds{{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    for (int i = 0; i < 8; ++i) bounds.add(pose.at + pose.turn(scaled(box.corner(i), pose.size)));
  } else if (kind == Kind::Ellipsoid) {
    const auto reach = [&](Point axis) { return length(scaled(pose.turn.inverse()(axis), pose.size)) / 2; };
    addAbout(pose.at, {reach({1, 0, 0}), reach({0, 1, 0}), reach({0, 0, 1})});
  } else if (kind == Kind::Cylinder) {
    const Point axis = pose.turn({0, 0, 1});
    const auto reach = [&](double a) {
      return std::abs(a) * pose.length / 2 + pose.radius * std::sqrt(std::max(0.0, 1 - a * a));
    };
    addAbout(pose.at, {reach(axis.x), reach(axis.y), reach(axis.z)});
  } else {
    const double radius = pose.radius > 0 ? pose.radius : isSolid(kind) ? ballRadius : 0;
    addAbout(pose.at, {radius, radius, radius});
    if (hasTwoEnds(kind)) addAbout(pose.to, {radius, radius, radius});
  }
  return bounds;
}

Point directionOf(const System& system, const Vector3& vector, const Frame& frame) {
  if (!vector[0]) return {};
  Probe probe(system, {vector.begin(), vector.end()});
  const std::vector<double>& values = probe(frame);
  const Point direction = unit({values[0], values[1], values[2]});
  return isDrawable(direction) ? direction : Point{};
}

/// Whether all that moves stays level with the xy plane, and near it.
bool staysInPlane(const Model& model, Placer& placer, const std::vector<Frame>& frames, double size) {
  const std::vector<Pose> first = placer(frames.front()).poses;
  constexpr double slack = 1e-6;
  for (const Frame& frame : frames) {
    const std::vector<Pose>& poses = placer(frame).poses;
    for (std::size_t i = 0; i < poses.size(); ++i) {
      const Pose &a = first[i], &b = poses[i];
      if (model.shapes[i].kind == Kind::Arrow || model.shapes[i].kind == Kind::Plane) continue;
      const Point tilt = a.turn.inverse()({0, 0, 1}) - b.turn.inverse()({0, 0, 1});
      if (std::abs(a.at.z - b.at.z) + std::abs(a.to.z - b.to.z) > slack * size || length(tilt) > slack ||
          std::max(std::abs(b.at.z), std::abs(b.to.z)) > size / 3)
        return false;
    }
  }
  return true;
}

void chooseRadii(Survey& result, const Model& model, const std::vector<Pose>& poses, double size) {
  std::vector<double> rods;
  for (std::size_t i = 0; i < poses.size(); ++i)
    if (const double span = length(poses[i].to - poses[i].at); model.shapes[i].kind == Kind::Rod && span > 0)
      rods.push_back(span);
  result.ballRadius = 0.05 * size;
  if (!rods.empty()) {
    std::nth_element(rods.begin(), rods.begin() + rods.size() / 2, rods.end());
    result.ballRadius = std::clamp(0.25 * rods[rods.size() / 2], 0.005 * size, result.ballRadius);
  }
  result.rodRadius = std::min(0.011 * size, 0.5 * result.ballRadius);
}

void chooseDirections(Survey& result, const System& system, const Frame& frame, bool inPlane) {
  const Model& model = system.model();
  Point up = directionOf(system, model.viewpoint.up, frame);
  if (up == Point{}) up = directionOf(system, model.up, frame);
  const Point from = directionOf(system, model.viewpoint.from, frame);
  const bool faceOn = from == Point{} || (from.x == 0 && from.y == 0);
  result.planar = inPlane && faceOn && std::abs(up.z) < 0.5;
  result.up = up != Point{} ? up : result.planar ? Point{0, 1, 0} : Point{0, 0, 1};
  if (from != Point{}) {
    result.from = from;
  } else if (!result.planar) {
    const Point front = std::abs(result.up.z) > 0.7 ? Point{0, -1, 0} : Point{0, 0, 1};
    result.from = unit(front + 0.55 * cross(result.up, front) + 0.55 * result.up);
  }
}

}  // namespace

void Survey::include(const Model& model, const Placer& placer, const Placement& placement) {
  for (std::size_t i = 0; i < model.shapes.size(); ++i) {
    const Kind kind = model.shapes[i].kind;
    const Pose& pose = placement.poses[i];
    if (kind == Kind::Plane) {  // it is endless, so only the part beside the motion counts
      const Point normal = pose.turn({0, 0, 1});
      all.add(placement.follow - dot(placement.follow - pose.at, normal) * normal);
      continue;
    }
    const Bounds bounds = boundsOf(kind, pose, ballRadius);
    all.add(bounds);
    if (placer.moves(static_cast<int>(i)) && kind != Kind::Curve && kind != Kind::Surface)
      aboutFocus.add(Bounds{bounds.low - placement.follow, bounds.high - placement.follow});
  }
  const auto widen = [](double& largest, Point vector) {
    if (std::isfinite(length(vector))) largest = std::max(largest, length(vector));
  };
  for (const Vectors& vectors : placement.vectors) {
    widen(fastest, vectors.velocity);
    widen(strongest, vectors.force);
    widen(hardest, vectors.impulse);
  }
  for (const Touching& touch : placement.touches) {
    widen(strongest, touch.force);
    widen(hardest, touch.impulse);
  }
}

std::vector<Frame> previewFrames(const std::shared_ptr<const System>& system, int count, double seconds) {
  using Clock = std::chrono::steady_clock;
  Settings settings = system->model().settings;
  if (!std::isfinite(settings.end)) settings.end = settings.start + 10;
  if (settings.end > settings.start) settings.sample = (settings.end - settings.start) / (count - 1);
  Simulation simulation(system, settings);
  const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
  simulation.onProgress([&](double) { return Clock::now() < deadline; });
  std::vector<Frame> frames;
  try {
    while (const Frame* row = Clock::now() < deadline ? simulation.nextRow() : nullptr)
      frames.push_back(*row);
  } catch (const Error&) {
    // The run proper meets the same failure, and reports it.
  }
  if (frames.empty()) frames.push_back(simulation.start().frame);
  return frames;
}

Survey survey(const System& system, Placer& placer, const std::vector<Frame>& frames) {
  const Model& model = system.model();
  Survey bare;
  for (const Frame& frame : frames) bare.include(model, placer, placer(frame));

  // The size of the mechanism itself, as against that of its travels and its backdrop.
  const std::vector<Pose> poses = placer(frames.front()).poses;
  Bounds mechanism;
  for (std::size_t i = 0; i < poses.size(); ++i)
    if (const Kind kind = model.shapes[i].kind;
        placer.moves(static_cast<int>(i)) &&
        (isSolid(kind) || kind == Kind::Rod || kind == Kind::Spring || kind == Kind::Rope))
      mechanism.add(boundsOf(kind, poses[i], 0));
  double size = mechanism.longest();
  if (size == 0) size = 0.6 * bare.all.longest();
  if (size == 0) size = 1;

  Survey result;
  chooseRadii(result, model, poses, size);
  chooseDirections(result, system, frames.front(), staysInPlane(model, placer, frames, size));
  Bounds travel;
  for (const Frame& frame : frames) {
    const Placement& placement = placer(frame);
    result.include(model, placer, placement);
    travel.add(placement.follow);
  }
  if (result.all.longest() == 0) result.all.add(Bounds{{-size, -size, 0}, {size, size, 0}});
  result.follows = static_cast<bool>(model.viewpoint.follow[0]) || travel.longest() > 20 * size;
  return result;
}

}  // namespace vinculum
