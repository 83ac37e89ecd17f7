#include "mechanics/drawing/placer.h"

#include <array>
#include <set>
#include <unordered_map>

#include "core/symbolic/calculus.h"
#include "mechanics/bodies/linkage.h"
#include "mechanics/reading/default_view.h"
#include "mechanics/system/equations.h"

namespace vinculum {
namespace {

using Kind = Shape::Kind;

// What the probe gives for each shape, and then for each Vectors.
enum Offset { At = 0, To = 3, Size = 6, Quaternion = 9, Radius = 13, Length, Ranges, PerShape = Ranges + 4 };
constexpr int perVectors = 12, perTouch = 9;

Point pointAt(const double* values) {
  return {values[0], values[1], values[2]};
}

std::vector<Expr> placingVariables(const Shape& shape) {
  std::vector<Expr> parts;
  const auto add = [&](std::span<const Expr> expressions) {
    for (const Expr part : expressions)
      if (part && !part.isFixed()) parts.push_back(part);
  };
  add(shape.at);
  add(shape.to);
  add(shape.orientation);
  add(shape.uRange);
  add(shape.vRange);
  if (parts.empty()) return {};
  std::vector<Expr> variables = variablesOf(parts);
  std::erase_if(variables, [&](Expr x) { return x.isFixed() || x == shape.u || x == shape.v; });
  return variables;
}

using IndexById = std::unordered_map<std::uint32_t, int>;

IndexById positionIndices(const Model& model) {
  IndexById indices;
  for (const Coordinate& coordinate : model.coordinates)
    indices.emplace(coordinate.position.id(), static_cast<int>(indices.size()));
  return indices;
}

bool movesWithPositions(const Shape& shape, const IndexById& positions) {
  bool any = false;
  for (const Expr variable : placingVariables(shape)) {
    const bool isPosition = positions.contains(variable.id());
    if (!isPosition && variable != variable.graph().time()) return false;
    any = any || isPosition;
  }
  return any;
}

/// Weights the gaps of the points that have no place of their own at which to be drawn.
Expr weightedGaps(const Model& model, Expr ContactPoint::*weight) {
  Expr sum = model.graph->constant(0);
  for (const Contact& contact : model.contacts) {
    for (const ContactPoint& point : contact.points)
      if (!point.place[0]) sum += point.*weight * point.gap;
  }
  return sum;
}

Expr weightedSlips(const Model& model) {
  Expr sum = model.graph->constant(0);
  for (const Contact& contact : model.contacts) {
    for (const ContactPoint& point : contact.points)
      for (std::size_t k = 0; k < point.slip.size() && !point.place[0]; ++k)
        sum += point.friction[k] * point.slip[k];
  }
  return sum;
}

/// The place, force and impulse of each point between bodies.
std::vector<Expr> touchOutputs(const Model& model) {
  using namespace bodies;
  std::vector<bool> secondIsFixed(model.contacts.size());
  for (std::size_t i = 0; model.linkage && i < model.linkage->pairs.size(); ++i) {
    const Pair& pair = model.linkage->pairs[i];
    secondIsFixed[pair.contact] = model.linkage->bodies[pair.bodies[1]].anchored;
  }
  std::vector<Expr> outputs;
  for (std::size_t i = 0; i < model.contacts.size(); ++i) {
    const double side = secondIsFixed[i] ? -1 : 1;
    for (const ContactPoint& point : model.contacts[i].points) {
      if (!point.place[0]) continue;
      Vector3 force = point.normal * point.direction;
      for (std::size_t k = 0; k < point.tangents.size(); ++k)
        force = force + point.friction[k] * point.tangents[k];
      for (const Vector3& part : {point.place, side * force, side * point.impulse * point.direction})
        outputs.insert(outputs.end(), part.begin(), part.end());
    }
  }
  return outputs;
}

std::vector<std::size_t> placesOfImpulses(const Model& model) {
  std::set<std::uint32_t> impulses;
  for (const Contact& contact : model.contacts)
    for (const ContactPoint& point : contact.points) impulses.insert(point.impulse.id());
  const std::vector<Expr> variables = contactVariables(model.contacts);
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < variables.size(); ++i)
    if (impulses.contains(variables[i].id())) places.push_back(i);
  return places;
}

/// -G'λ - K'ψ, with the forces of typed contacts and of stops. Empty if a constraint is written in momenta,
/// when K is not its plain gradient.
std::vector<Expr> constraintForces(const Model& model) {
  std::vector<Expr> positions, velocities, momenta;
  for (const Coordinate& coordinate : model.coordinates) {
    positions.push_back(coordinate.position);
    velocities.push_back(coordinate.velocity);
    momenta.push_back(coordinate.momentum);
  }
  const auto weighted = [&](const std::vector<Constraint>& constraints) {
    Expr sum = model.graph->constant(0);
    for (const Constraint& constraint : constraints) sum -= constraint.multiplier * constraint.expression;
    return sum;
  };
  const Expr nonholonomic = weighted(model.nonholonomic) + weightedSlips(model);
  if (dependsOn({&nonholonomic, 1}, momenta)) return {};
  std::vector<Expr> forces =
      gradient(weighted(model.holonomic) + weightedGaps(model, &ContactPoint::normal), positions);
  const std::vector<Expr> more = gradient(nonholonomic, velocities);
  for (std::size_t i = 0; i < forces.size(); ++i) forces[i] += more[i];
  return forces;
}

/// The force on a point each of whose components is fixed, or a coordinate plus something fixed; else zero.
/// What it returns it takes out of `forces`, so that none is drawn twice.
Vector3 takeForceOn(const Vector3& point, std::vector<Expr>& forces, const IndexById& positions) {
  const Expr zero = point[0].graph().constant(0);
  const Vector3 none{zero, zero, zero};
  if (forces.empty()) return none;
  std::array<int, 3> coordinates{-1, -1, -1};
  for (int k = 0; k < 3; ++k) {
    Expr x = point[k];
    if (x.isFixed()) continue;
    if ((x.op() == Op::Add || x.op() == Op::Subtract) && x.operand(1).isFixed())
      x = x.operand(0);
    else if (x.op() == Op::Add && x.operand(0).isFixed())
      x = x.operand(1);
    const auto found = positions.find(x.id());
    if (found == positions.end()) return none;
    coordinates[k] = found->second;
  }
  Vector3 force = none;
  for (int k = 0; k < 3; ++k)
    if (coordinates[k] >= 0) std::swap(force[k], forces[coordinates[k]]);
  return force;
}

/// One Vectors for each distinct centre. In a group of shapes, the first speaks for the rest.
void addVectors(const Model& model, const std::vector<bool>& grippable, std::vector<Expr>& outputs) {
  std::vector<Expr> centres;
  std::set<std::array<std::uint32_t, 3>> seen;
  std::set<std::string> named;
  std::vector<std::pair<std::string, Expr>> quantities;
  for (const Coordinate& coordinate : model.coordinates)
    quantities.emplace_back(coordinate.name, coordinate.position);
  const std::vector<Vector3> points = pointsByName(quantities);
  // A body speaks through its centre of mass, whatever its shapes.
  for (const Vector3& point : points) {
    const std::string name = model.graph->info(point[0]).name;
    if (!name.ends_with(".x")) continue;
    named.insert(name.substr(0, name.size() - 2));
    seen.insert({point[0].id(), point[1].id(), point[2].id()});
    centres.insert(centres.end(), point.begin(), point.end());
  }
  for (std::size_t i = 0; i < model.shapes.size(); ++i) {
    const Shape& shape = model.shapes[i];
    if (!grippable[i] || !isSolid(shape.kind)) continue;
    if (!seen.insert({shape.at[0].id(), shape.at[1].id(), shape.at[2].id()}).second) continue;
    if (!shape.name.empty() && !named.insert(shape.name).second) continue;
    centres.insert(centres.end(), shape.at.begin(), shape.at.end());
  }
  if (centres.empty()) return;
  const std::vector<Expr> velocities = timeDerivatives(centres);
  std::vector<Expr> forces = constraintForces(model);
  std::vector<Expr> impulses =
      gradient(weightedGaps(model, &ContactPoint::impulse), eachCoordinate(model, &Coordinate::position));
  const IndexById positions = positionIndices(model);
  const auto add = [&](std::span<const Expr> three) {
    outputs.insert(outputs.end(), three.begin(), three.end());
  };
  for (std::size_t i = 0; i < centres.size(); i += 3) {
    const Vector3 centre{centres[i], centres[i + 1], centres[i + 2]};
    add(centre);
    add({&velocities[i], 3});
    add(takeForceOn(centre, forces, positions));
    add(takeForceOn(centre, impulses, positions));
  }

  // Forces that no shape has claimed, such as that at a wheel's point of contact.
  for (const Vector3& point : points) {
    const Vector3 force = takeForceOn(point, forces, positions);
    if (std::ranges::all_of(force, &Expr::isZero)) continue;
    const Expr zero = model.graph->constant(0);
    add(point);
    add(Vector3{zero, zero, zero});
    add(force);
    add(takeForceOn(point, impulses, positions));
  }
}

}  // namespace

bool isSolid(Kind kind) {
  return kind == Kind::Sphere || kind == Kind::Ellipsoid || kind == Kind::Box || kind == Kind::Cylinder ||
         kind == Kind::Mesh;
}

Placer::Placer(const System& system, const MeshesByFile& meshes) {
  const auto lock = system.lockGraph();
  const Model& model = system.model();
  const IndexById positions = positionIndices(model);
  std::vector<Expr> outputs;
  const auto add = [&](std::span<const Expr> expressions) {
    for (const Expr part : expressions) outputs.push_back(part ? part : model.graph->constant(0));
  };

  int lastMovingSolid = -1;
  for (const Shape& shape : model.shapes) {
    const int index = static_cast<int>(moves_.size());
    const bool isSampled = shape.kind == Kind::Curve || shape.kind == Kind::Surface;
    add(isSampled ? Vector3{} : shape.at);
    add(shape.to);
    const Expr one = model.graph->constant(1);
    add(shape.kind == Kind::Mesh && !shape.size[0] ? Vector3{one, one, one} : shape.size);
    add(shape.orientation);
    add(std::array{shape.radius, shape.length});
    add(shape.uRange);
    add(shape.vRange);
    const auto file = meshes.find(shape.file);
    placement_.poses.push_back({.spins = shape.orientation[0] && !shape.orientation[0].isFixed(),
                                .mesh = file != meshes.end() ? file->second : nullptr});
    moves_.push_back(!placingVariables(shape).empty());
    grippable_.push_back((isSolid(shape.kind) || shape.kind == Kind::Rod) &&
                         movesWithPositions(shape, positions));
    if (isSampled) {
      const bool isSurface = shape.kind == Kind::Surface;
      const std::vector<Expr> extras = isSurface ? std::vector{shape.u, shape.v} : std::vector{shape.u};
      sampled_.push_back({index, Probe(system, {shape.at.begin(), shape.at.end()}, extras), isSurface});
    }
    if (shape.kind == Kind::Trail) trails_.push_back(index);
    if (isSolid(shape.kind) && moves_.back()) lastMovingSolid = index;
  }
  if (trails_.empty() && lastMovingSolid >= 0) trails_.push_back(lastMovingSolid);

  const std::size_t firstVectors = outputs.size();
  addVectors(model, grippable_, outputs);
  placement_.vectors.resize((outputs.size() - firstVectors) / perVectors);

  Vector3 follow = model.viewpoint.follow;
  if (!follow[0]) {
    follow.fill(model.graph->constant(0));
    const auto count = static_cast<double>(placement_.vectors.size());
    for (std::size_t i = firstVectors; i < outputs.size(); i += perVectors)
      for (int k = 0; k < 3; ++k) follow[k] += outputs[i + k] / count;
  }
  add(follow);
  probe_.emplace(system, outputs);

  outputs.clear();
  for (const int index : trails_) add(model.shapes[index].at);
  trailProbe_.emplace(system, outputs);
  touchProbe_.emplace(system, touchOutputs(model));
  impulses_ = placesOfImpulses(model);
}

void Placer::setParameters(std::span<const double> parameters) {
  probe_->setParameters(parameters);
  trailProbe_->setParameters(parameters);
  touchProbe_->setParameters(parameters);
  for (Sampled& sampled : sampled_) {
    sampled.probe.setParameters(parameters);
    sampled.current = false;
  }
}

const Placement& Placer::operator()(const Frame& frame) {
  const double* const first = (*probe_)(frame).data();
  const double* values = first;
  for (Pose& pose : placement_.poses) {
    pose.at = pointAt(values + At);
    pose.to = pointAt(values + To);
    pose.size = pointAt(values + Size);
    pose.turn = Turn{values[Quaternion], pointAt(values + Quaternion + 1)}.normalised();
    pose.radius = std::abs(values[Radius]);
    pose.length = std::abs(values[Length]);
    values += PerShape;
  }
  for (Vectors& vectors : placement_.vectors) {
    vectors = {pointAt(values), pointAt(values + 3), pointAt(values + 6), pointAt(values + 9)};
    values += perVectors;
  }
  placement_.follow = pointAt(values);
  for (Sampled& sampled : sampled_)
    if (!sampled.current) sample(sampled, frame, first + sampled.shape * PerShape + Ranges);
  placeTouches(frame);
  return placement_;
}

bool Placer::hasImpact(const Frame& frame) const {
  return !frame.contact.empty() &&
         std::ranges::any_of(impulses_, [&](std::size_t i) { return frame.contact[i] > 0; });
}

void Placer::placeTouches(const Frame& frame) {
  placement_.touches.clear();
  if (frame.contact.empty()) return;
  const std::vector<double>& values = (*touchProbe_)(frame);
  for (std::size_t i = 0; i < values.size(); i += perTouch) {
    const Touching touch{pointAt(&values[i]), pointAt(&values[i + 3]), pointAt(&values[i + 6])};
    if (touch.force != Point{} || touch.impulse != Point{}) placement_.touches.push_back(touch);
  }
}

void Placer::sample(Sampled& sampled, const Frame& frame, const double* ranges) {
  const int columns = sampled.isSurface ? surfaceSamples : curveSamples;
  const int rows = sampled.isSurface ? surfaceSamples : 1;
  std::vector<Point>& points = placement_.poses[sampled.shape].points;
  points.clear();
  for (int row = 0; row < rows; ++row)
    for (int column = 0; column < columns; ++column) {
      const double uv[] = {std::lerp(ranges[0], ranges[1], column / (columns - 1.0)),
                           std::lerp(ranges[2], ranges[3], row / (columns - 1.0))};
      points.push_back(pointAt(sampled.probe(frame, {uv, sampled.isSurface ? 2U : 1U}).data()));
    }
  sampled.current = !moves_[sampled.shape];
}

}  // namespace vinculum
