#include "mechanics/interaction/grip.h"

#include <chrono>
#include <map>

#include "core/symbolic/calculus.h"
#include "mechanics/start/start.h"

namespace vinculum {
namespace {

/// The force is push + stiffness (target - point) - damping point'.
struct Pull {
  Point local, target, push;
  double stiffness = 0, damping = 0;

  std::vector<double> after(std::span<const double> parameters) const {
    std::vector<double> all(parameters.begin(), parameters.end());
    for (const Point p : {local, target, push}) all.insert(all.end(), {p.x, p.y, p.z});
    all.insert(all.end(), {stiffness, damping});
    return all;
  }
};

Expr addParameter(Model& model) {
  const std::string name = "hand " + std::to_string(model.parameters.size());
  model.parameters.push_back({name, model.graph->parameter(name), model.graph->constant(0)});
  return model.parameters.back().symbol;
}

Vector3 addVector(Model& model) {
  return {addParameter(model), addParameter(model), addParameter(model)};
}

Vector3 pointOf(const Shape& shape, const Vector3& local) {
  const auto cross = [](const Vector3& a, const Vector3& b) {
    return Vector3{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  };
  Vector3 offset = local;
  if (shape.kind == Shape::Kind::Rod) {
    for (int k = 0; k < 3; ++k) offset[k] = local[0] * (shape.to[k] - shape.at[k]);
  } else if (const auto& [w, x, y, z] = shape.orientation; w) {
    const Vector3 once = cross({x, y, z}, local), twice = cross({x, y, z}, once);
    for (int k = 0; k < 3; ++k) offset[k] += 2 * (w * once[k] + twice[k]);
  }
  return {shape.at[0] + offset[0], shape.at[1] + offset[1], shape.at[2] + offset[2]};
}

Expr freeEase(const Model& model, const SparseExprs& levers) {
  const Expr zero = model.graph->constant(0);
  std::map<int, Expr> squares;
  for (std::size_t i = 0; i < levers.values.size(); ++i)
    squares.try_emplace(levers.columns[i], zero).first->second += square(levers.values[i]);
  Expr ease = zero;
  for (const auto& [index, lever] : squares) {
    const Coordinate& coordinate = model.coordinates[index];
    const Expr energy = model.lagrangian ? model.lagrangian : model.hamiltonian;
    const Expr rate = model.lagrangian ? coordinate.velocity : coordinate.momentum;
    const Expr curvature = gradient(gradient(energy, {&rate, 1})[0], {&rate, 1})[0];
    const Expr share = model.lagrangian ? lever / curvature : lever * curvature;
    ease = apply(Op::Max, ease, apply(Op::Select, apply(Op::Less, zero, curvature), share, zero));
  }
  return ease;
}

/// Solves (rows + shift I) x = b by Cramer's rule.
Point solveShifted(std::array<Point, 3> rows, double shift, Point b) {
  rows[0].x += shift;
  rows[1].y += shift;
  rows[2].z += shift;
  const Point x =
      b.x * cross(rows[1], rows[2]) + b.y * cross(rows[2], rows[0]) + b.z * cross(rows[0], rows[1]);
  return (1 / dot(rows[0], cross(rows[1], rows[2]))) * x;
}

}  // namespace

Point toLocal(Shape::Kind kind, const Pose& pose, Point point) {
  if (kind != Shape::Kind::Rod) return pose.turn.inverse()(point - pose.at);
  const Point span = pose.to - pose.at;
  return {std::clamp(dot(point - pose.at, span) / dot(span, span), 0.0, 1.0)};
}

Point toWorld(Shape::Kind kind, const Pose& pose, Point local) {
  return pose.at + (kind == Shape::Kind::Rod ? local.x * (pose.to - pose.at) : pose.turn(local));
}

/// How the point and the coordinates accelerate under a unit force along each axis, the constraints
/// permitting.
struct Grip::Mobility {
  Point point;
  double freeEase = 0;
  std::array<Point, 3> ofPoint;
  std::array<std::vector<double>, 3> ofCoordinates;

  double trace() const { return ofPoint[0].x + ofPoint[1].y + ofPoint[2].z; }
};

Grip::Grip(Model model, int shape) {
  const Vector3 local = addVector(model), target = addVector(model), push = addVector(model);
  const Expr stiffness = addParameter(model), damping = addParameter(model);
  const Vector3 point = pointOf(model.shapes[shape], local);
  const std::vector<Expr> velocity = timeDerivatives(point);

  std::vector<Expr> positions;
  for (const Coordinate& coordinate : model.coordinates) positions.push_back(coordinate.position);
  const SparseExprs levers = jacobian(point, positions);
  for (std::size_t i = 0; i < levers.values.size(); ++i) {
    const int k = levers.rows[i];
    const Expr share =
        levers.values[i] * (push[k] + stiffness * (target[k] - point[k]) - damping * velocity[k]);
    Expr& force = model.coordinates[levers.columns[i]].force;
    force = force ? force + share : share;
  }

  std::vector<Expr> outputs = timeDerivatives(velocity);
  outputs.insert(outputs.begin(), point.begin(), point.end());
  const Expr ease = freeEase(model, levers);
  system_ = std::make_shared<const System>(std::move(model));
  point_.emplace(*system_, outputs);
  ease_.emplace(*system_, std::vector{ease});
}

Grip::Mobility Grip::mobility(std::span<const double> parameters, const Frame& frame, Point local) const {
  Probe probe = *point_;
  probe.setParameters(Pull{local}.after(parameters));
  const Frame free = findStartNear(*system_, Pull{local}.after(parameters), frame).frame;
  const std::vector<double> base = probe(free);
  Mobility result{{base[0], base[1], base[2]}};
  Probe ease = *ease_;
  ease.setParameters(Pull{local}.after(parameters));
  result.freeEase = ease(free)[0];
  // The response is linear in the force; a large one keeps it clear of the rounding of what else acts.
  constexpr double force = 1e6;
  const Point axes[] = {{force, 0, 0}, {0, force, 0}, {0, 0, force}};
  for (int k = 0; k < 3; ++k) {
    const Frame pushed = findStartNear(*system_, Pull{local, {}, axes[k]}.after(parameters), free).frame;
    const std::vector<double>& values = probe(pushed);
    result.ofPoint[k] = (1 / force) * Point{values[3] - base[3], values[4] - base[4], values[5] - base[5]};
    for (std::size_t i = 0; i < free.acceleration.size(); ++i)
      result.ofCoordinates[k].push_back((pushed.acceleration[i] - free.acceleration[i]) / force);
  }
  return result;
}

double Grip::massAt(std::span<const double> parameters, const Frame& frame, Point local) const {
  const Mobility here = mobility(parameters, frame, local);
  const auto& [x, y, z] = here.ofPoint;
  // Frobenius' norm is within a factor of √3 of the largest eigenvalue.
  const double ease = std::max(std::sqrt(dot(x, x) + dot(y, y) + dot(z, z)), here.freeEase / 30);
  return here.freeEase > 0 || ease > 1e-9 ? 1 / ease : 0;
}

std::vector<double> Grip::pulling(std::span<const double> parameters, Point local, Point target, double mass,
                                  double frequency) {
  return Pull{local, target, {}, mass * frequency * frequency, mass * frequency}.after(parameters);
}

Frame Grip::moved(std::span<const double> parameters, Frame frame, Point local, Point target) const {
  const std::vector<double> idle = Pull{local}.after(parameters);
  Probe probe = *point_;
  probe.setParameters(idle);
  const auto distanceAt = [&](const Frame& candidate) {
    const std::vector<double>& values = probe(candidate);
    return length(target - Point{values[0], values[1], values[2]});
  };
  const auto settled = [&](Frame guess) {
    std::ranges::fill(guess.velocity, 0.0);
    std::ranges::fill(guess.momentum, 0.0);
    Frame result = findStartNear(*system_, idle, guess).frame;
    result.energyError = guess.energyError;
    result.dissipated = guess.dissipated;
    return result;
  };

  // Levenberg and Marquardt's method in the kinetic-energy metric, with each step moved back onto the
  // constraints.
  frame = settled(frame);
  const double enough = 1e-5 * distanceAt(frame);
  // A large mechanism gets part of the way, and further with the next move of the hand.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(300);
  for (int iteration = 0; iteration < 40; ++iteration) {
    const Mobility here = mobility(parameters, frame, local);
    if (!(here.trace() > 1e-9 * here.freeEase)) break;
    const double distance = length(target - here.point);
    const Point force = solveShifted(here.ofPoint, 1e-3 * here.trace(), target - here.point);
    double gain = 0;
    for (double share = 0.5; share > 1e-3 && gain <= enough; share /= 3) {
      Frame guess = frame;
      for (std::size_t i = 0; i < guess.position.size(); ++i)
        guess.position[i] += share * dot(force, {here.ofCoordinates[0][i], here.ofCoordinates[1][i],
                                                 here.ofCoordinates[2][i]});
      try {
        guess = settled(guess);
      } catch (const Error&) {
        continue;  // too far from the constraints; a shorter step will do
      }
      gain = distance - distanceAt(guess);
      if (gain > enough) frame = guess;
    }
    if (!(gain > enough) || std::chrono::steady_clock::now() > deadline) break;
  }
  return frame;
}

}  // namespace vinculum
