#include "mechanics/analysis/steady_frame.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/linear/decompositions.h"
#include "mechanics/bodies/linkage.h"
#include "mechanics/system/probe.h"

namespace vinculum::bodies {
namespace {

using Type = Joint::Type;
using Numbers = std::array<double, 3>;

/// Something that stands still in a frame that turns at Ω, so that its rate is Ω × its value.
struct Feature {
  /// Points are measured from their mean, which may move. An Inertia is one of three rows of a tensor.
  enum Kind { Point, Velocity, Spin, Direction, Inertia, KindCount };

  Kind kind;
  Vector3 value;
};

struct Group {
  std::vector<int> bodies;
  std::vector<Feature> features;
  bool floats = true;  // nothing ties it to one place, so it may drift or fall as a whole
};

std::map<int, Group> groupsOf(const Linkage& linkage) {
  const std::vector<int> groupOf = connectedGroups(linkage);
  std::map<int, Group> groups;
  for (int i = 0; i < static_cast<int>(linkage.bodies.size()); ++i) {
    const Body& body = linkage.bodies[i];
    if (body.anchored) continue;
    Group& group = groups[groupOf[i]];
    group.bodies.push_back(i);
    group.features.insert(
        group.features.end(),
        {{Feature::Point, body.centre}, {Feature::Velocity, body.velocity}, {Feature::Spin, body.spin}});
    if (!body.hasInertia || body.planar) continue;
    const Expr trace = body.inertia[0][0] + body.inertia[1][1] + body.inertia[2][2];
    for (const Vector3& row : turned(1 / trace * body.inertia, body.rotation))
      group.features.push_back({Feature::Inertia, row});
  }
  const auto attach = [&](const std::array<int, 2>& pair, const std::array<Vector3, 2>& points,
                          std::array<bool, 2> counts, bool ties) -> Group& {
    const std::array anchored{linkage.bodies[pair[0]].anchored, linkage.bodies[pair[1]].anchored};
    Group& group = groups[groupOf[pair[anchored[0] ? 1 : 0]]];
    group.floats = group.floats && !(ties && (anchored[0] || anchored[1]));
    for (int side = 0; side < 2; ++side) {
      if (counts[side])
        group.features.push_back({Feature::Point, linkage.bodies[pair[side]].point(points[side])});
    }
    return group;
  };
  for (const Spring& spring : linkage.springs) attach(spring.bodies, spring.points, {true, true}, true);
  for (const Joint& joint : linkage.joints) {
    const Type type = joint.type;
    if (type == Type::Gear) continue;
    const bool onSurface = type == Type::Rolling || type == Type::Blade;
    const bool pinned = type == Type::Revolute || type == Type::Spherical || type == Type::Universal ||
                        type == Type::Distance;
    Group& group = attach(joint.bodies, joint.points, {pinned, pinned || onSurface}, type != Type::Planar);
    if (joint.axis[0])
      group.features.push_back({Feature::Direction, linkage.bodies[joint.bodies[0]].direction(joint.axis)});
    if (joint.secondAxis[0])
      group.features.push_back(
          {Feature::Direction, linkage.bodies[joint.bodies[1]].direction(joint.secondAxis)});
  }
  return groups;
}

/// A group's features as numbers, made comparable.
struct Measured {
  std::vector<Numbers> values, rates;
};

void measureFromMean(const Group& group, Feature::Kind kind, std::vector<Numbers>& vectors) {
  Numbers sum{};
  double count = 0;
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    if (group.features[i].kind != kind) continue;
    for (int k = 0; k < 3; ++k) sum[k] += vectors[i][k];
    ++count;
  }
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    for (int k = 0; k < 3 && group.features[i].kind == kind; ++k) vectors[i][k] -= sum[k] / count;
  }
}

void scale(const Group& group, Measured& measured) {
  const auto largest = [&](Feature::Kind kind) {
    double size = 0;
    for (std::size_t i = 0; i < measured.values.size(); ++i) {
      if (group.features[i].kind == kind) size = std::max(size, largestMagnitude(measured.values[i]));
    }
    return size;
  };
  // What is left of a difference of equal points or velocities is rounding, and must not be scaled up.
  const double rounding = 1e-6 * largest(Feature::Point);
  const double speed = largest(Feature::Velocity);
  for (std::vector<Numbers>* vectors : {&measured.values, &measured.rates}) {
    measureFromMean(group, Feature::Point, *vectors);
    if (group.floats) measureFromMean(group, Feature::Velocity, *vectors);
  }
  const double length = std::max(largest(Feature::Point), rounding);
  const std::array<double, Feature::KindCount> sizes{length, speed + length * largest(Feature::Spin),
                                                     largest(Feature::Spin), 1, 1};
  for (std::size_t i = 0; i < measured.values.size(); ++i) {
    const double size = sizes[group.features[i].kind];
    for (int k = 0; k < 3; ++k) {
      measured.values[i][k] = size > 0 ? measured.values[i][k] / size : 0;
      measured.rates[i][k] = size > 0 ? measured.rates[i][k] / size : 0;
    }
  }
}

/// The least Ω with which the features stand still; 0 when none comes near.
Numbers slowestFrame(const Group& group, const Measured& measured) {
  const int rows = 3 * static_cast<int>(measured.values.size());
  Matrix effect(rows, 3);
  std::vector<double> rates(rows);
  int tensorRow = 0;
  for (int i = 0; 3 * i < rows; ++i) {
    const bool inTensor = group.features[i].kind == Feature::Inertia;
    for (int k = 0; k < 3; ++k) {
      rates[3 * i + k] = measured.rates[i][k];
      effect(3 * i + k, (k + 1) % 3) += measured.values[i][(k + 2) % 3];
      effect(3 * i + k, (k + 2) % 3) -= measured.values[i][(k + 1) % 3];
      if (!inTensor) continue;  // a tensor's rows also turn into one another
      const Numbers* tensor = &measured.values[i - tensorRow];
      effect(3 * i + k, (tensorRow + 1) % 3) += tensor[(tensorRow + 2) % 3][k];
      effect(3 * i + k, (tensorRow + 2) % 3) -= tensor[(tensorRow + 1) % 3][k];
    }
    tensorRow = inTensor ? (tensorRow + 1) % 3 : 0;
  }
  const SymmetricEigensystem normal = symmetricEigensystem(effect.transposed() * effect);
  const std::vector<double> pull = (effect * normal.vectors).transposed() * rates;
  std::vector<double> along(3);
  for (int k = 0; k < 3; ++k)
    along[k] = normal.values[k] > 1e-12 * std::max(1.0, normal.values[2]) ? pull[k] / normal.values[k] : 0;
  const std::vector<double> omega = normal.vectors * along;
  std::vector<double> misfit = effect * omega;
  for (int i = 0; i < rows; ++i) misfit[i] -= rates[i];
  if (largestMagnitude(misfit) > 0.1 * largestMagnitude(rates)) return {};
  return {omega[0], omega[1], omega[2]};
}

/// Adds `factor` times the matrix of x -> ω × x, with its corner at (row, column).
void addCross(Matrix& matrix, int row, int column, int size, const Numbers& omega, double factor) {
  for (int k = 0; k < size; ++k) {
    if ((k + 2) % 3 < size) matrix(row + k, column + (k + 2) % 3) += factor * omega[(k + 1) % 3];
    if ((k + 1) % 3 < size) matrix(row + k, column + (k + 1) % 3) -= factor * omega[(k + 2) % 3];
  }
}

/// q' = (Ω q + q s)/2: the frame turns at Ω, and the body in it at s, in its own axes.
void addQuaternionTurning(Matrix& matrix, int first, const Numbers& omega, const Numbers& s) {
  for (int k = 0; k < 3; ++k) {
    matrix(first + 1 + k, first) = (omega[k] + s[k]) / 2;
    matrix(first, first + 1 + k) = -(omega[k] + s[k]) / 2;
  }
  addCross(matrix, first + 1, first + 1, 3, {omega[0] - s[0], omega[1] - s[1], omega[2] - s[2]}, 0.5);
}

}  // namespace

void addUnitTurn(const Linkage& linkage, int axis, Matrix& turning, Matrix& drift) {
  Numbers omega{};
  omega[axis] = 1;
  for (const Body& body : linkage.bodies) {
    if (body.anchored) continue;
    addCross(turning, body.firstCoordinate, body.firstCoordinate, body.centreCoordinates(), omega, 1);
    if (body.turns && body.planar) drift(body.firstCoordinate + 2, 0) = omega[2];
    if (body.turns && !body.planar) addQuaternionTurning(turning, body.firstCoordinate + 3, omega, {});
  }
}

SteadyFrame findSteadyFrame(const System& system, std::span<const double> parameters, const Frame& frame) {
  const auto lock = system.lockGraph();
  const Linkage& linkage = *system.model().linkage;
  const auto evaluate = [&](const std::vector<Vector3>& vectors) {
    std::vector<Expr> entries;
    for (const Vector3& vector : vectors) entries.insert(entries.end(), vector.begin(), vector.end());
    Probe probe(system, entries);
    if (!parameters.empty()) probe.setParameters(parameters);
    const std::vector<double>& values = probe(frame);
    std::vector<Numbers> result;
    for (std::size_t i = 0; i < entries.size(); i += 3)
      result.push_back({values[i], values[i + 1], values[i + 2]});
    return result;
  };

  const int count = static_cast<int>(frame.position.size());
  SteadyFrame steady{Matrix(count, count)};
  for (const auto& [lowest, group] : groupsOf(linkage)) {
    std::vector<Vector3> values, rates;
    for (const Feature& feature : group.features) {
      values.push_back(feature.value);
      rates.push_back(rateOf(feature.value));
    }
    Measured measured{evaluate(values), evaluate(rates)};
    scale(group, measured);
    const Numbers omega = slowestFrame(group, measured);
    steady.rate = std::max(steady.rate, std::hypot(omega[0], omega[1], omega[2]));

    const Vector3 frameSpin = constantVector(*system.model().graph, omega[0], omega[1], omega[2]);
    std::vector<Vector3> ownSpins;
    for (const int i : group.bodies)
      ownSpins.push_back(transposed(linkage.bodies[i].rotation) * (linkage.bodies[i].spin - frameSpin));
    const std::vector<Numbers> spins = evaluate(ownSpins);
    std::vector<Vector3> massEntries;
    for (const int i : group.bodies) massEntries.emplace_back().fill(linkage.bodies[i].mass);
    const std::vector<Numbers> masses = evaluate(massEntries);
    double totalMass = 0;
    for (const Numbers& mass : masses) totalMass += mass[0];
    for (std::size_t k = 0; k < group.bodies.size(); ++k) {
      const Body& body = linkage.bodies[group.bodies[k]];
      addCross(steady.turning, body.firstCoordinate, body.firstCoordinate, body.centreCoordinates(), omega,
               1);
      // A group that floats turns about its centre of mass, whose own drift is left in fixed axes.
      for (std::size_t j = 0; j < group.bodies.size() && group.floats; ++j) {
        addCross(steady.turning, body.firstCoordinate, linkage.bodies[group.bodies[j]].firstCoordinate,
                 body.centreCoordinates(), omega, -masses[j][0] / totalMass);
      }
      if (body.turns && !body.planar)
        addQuaternionTurning(steady.turning, body.firstCoordinate + 3, omega, spins[k]);
    }
  }
  return steady;
}

}  // namespace vinculum::bodies
